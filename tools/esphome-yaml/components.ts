/** A configuration's components and their automations, and which of them were carried over. */
import { blockOf, blocksOf, isBlock, Tagged, textOf, wordOf, type Block, type Value } from "./values.js";

export interface Component {
  /** The key at the top of the file, as `switch`. */
  readonly domain: string;
  readonly platform: string;
  readonly id: string;
  readonly block: Block;
  /** For messages, as `switch "Pump"`. */
  readonly label: string;
  taken?: true;
  /** The automations that the profile stands in for. */
  readonly triggersTaken: Set<string>;
}

export interface Action {
  /** As `turn_on`. */
  readonly verb: string;
  readonly target: Component;
}

/** Of its id and name: `blueLED2` has blue, led and 2. */
function wordsOf({ id, block }: Component): string[] {
  const text = `${id} ${textOf(block.name)}`.replace(/([a-z])([A-Z])/g, "$1 $2");
  return (
    text
      .normalize("NFKC")
      .toLowerCase()
      .match(/\p{L}+|\d+/gu) ?? []
  );
}

export function isCalled(component: Component, ...words: string[]): boolean {
  return wordsOf(component).some((word) => words.includes(word));
}

export class Components {
  readonly all: Component[] = [];
  readonly #byId = new Map<string, Component>();

  constructor(config: Block) {
    for (const [domain, value] of Object.entries(config)) {
      // ESPHome skips these, so that they can hold anchors.
      if (domain.startsWith(".")) continue;
      for (const block of value ? blocksOf(value) : [{}]) {
        const [platform, id] = [wordOf(block.platform), textOf(block.id)];
        const name = textOf(block.name) || id;
        const label = [domain, platform, name && `"${name}"`].filter(Boolean).join(" ");
        const component = { domain, platform, id, block, label, triggersTaken: new Set<string>() };
        this.all.push(component);
        if (id) this.#byId.set(id, component);
      }
    }
  }

  of(domain: string, ...platforms: string[]): Component[] {
    return this.all.filter(
      (each) => each.domain === domain && (platforms.length === 0 || platforms.includes(each.platform)),
    );
  }

  find(id: Value | undefined): Component | undefined {
    return this.#byId.get(textOf(id));
  }

  /** The one that `<domain>_id` names, or else the only one. */
  hubOf({ block }: Component, domain: string): Component | undefined {
    const id = block[`${domain}_id`];
    const hub = id ? this.find(id) : this.of(domain)[0];
    if (hub) hub.taken = true;
    return hub;
  }

  /** What an automation does to components, in any branch, in the scripts that it runs, and in plain lambdas. */
  actionsIn(automation: Value | undefined, scripts = new Set<Component>()): Action[] {
    const inside = (value: Value | undefined): Action[] => this.actionsIn(value, scripts);
    const actionOn = (id: Value | undefined, verb: string): Action[] => {
      const target = this.find(id);
      if (target?.domain !== "script") return target ? [{ verb, target }] : [];
      if (verb !== "execute" || scripts.has(target)) return [];
      scripts.add(target);
      return inside(target.block.then);
    };
    if (Array.isArray(automation)) return automation.flatMap(inside);
    if (!isBlock(automation)) return [];
    return Object.entries(automation).flatMap(([key, value]) => {
      if (key === "condition") return [];
      if (key === "lambda") {
        const code = value instanceof Tagged ? value.text : textOf(value);
        const calls = code.matchAll(
          /\bid\((\w+)\)(?:\.|->)(toggle|turn_on|turn_off|execute|open|close|stop)\(/g,
        );
        return [...calls].flatMap(([, id, verb]) => actionOn(id, verb!));
      }
      const [, verb] = /^\w+\.(\w+)$/.exec(key) ?? [];
      return verb ? actionOn(isBlock(value) ? blockOf(value).id : value, verb) : inside(value);
    });
  }

  targetsOf(automation: Value | undefined, verb: string): Component[] {
    return [
      ...new Set(this.actionsIn(automation).flatMap((action) => (action.verb === verb ? action.target : []))),
    ];
  }
}
