const COMMAND_SUFFIX = "/set";

/** Every topic of one device. They are public: add to them, never change them. */
export class Topics {
  /** Ends in a slash. */
  readonly base: string;
  readonly availability: string;
  readonly commands: string;
  /** Undefined when discovery is off. */
  readonly discovery: string | undefined;
  readonly birth: string | undefined;

  constructor(deviceId: string, baseTopic: string, discoveryPrefix: string) {
    this.base = `${baseTopic || `wattlet/${deviceId}`}/`;
    this.availability = this.state("availability");
    this.commands = this.command("+");
    this.discovery = discoveryPrefix ? `${discoveryPrefix}/device/${deviceId}/config` : undefined;
    this.birth = discoveryPrefix ? `${discoveryPrefix}/status` : undefined;
  }

  /** The availability of entities whose part has failed. It only ever says `offline`. */
  get failed(): string {
    return `${this.availability}/failed`;
  }

  state(entityId: string): string {
    return this.base + entityId;
  }

  command(entityId: string): string {
    return this.base + entityId + COMMAND_SUFFIX;
  }

  commandedEntity(topic: string): string | undefined {
    if (!topic.startsWith(this.base) || !topic.endsWith(COMMAND_SUFFIX)) return undefined;
    return topic.slice(this.base.length, -COMMAND_SUFFIX.length);
  }
}
