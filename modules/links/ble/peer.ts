import { messageOf, Refusal } from "../../core/data/errors.js";
import type { Value } from "../../core/entities/description.js";
import type { Control, Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { PROPERTY, type Central, type PasskeyAction } from "../../platform/ble.js";
import { PasskeyPrompt } from "./passkey.js";
import type { PeerProfile } from "./profile.js";
import { Remote, type RemoteOwner } from "./remote.js";
import { ENTITY_SERVICE, entityUuid } from "./uuids.js";

const FIRST_RETRY_MS = 2000;
const LAST_RETRY_MS = 30_000;
const POLL_SECONDS = 60;
/** A write on demand is dropped if it has not gone out by then. */
const WRITE_MS = 15_000;
/** Longer than ATT's and pairing's own 30 s, so that it ends only what the stack has lost. */
const REQUEST_MS = 45_000;

export interface PeerOwner {
  /** Undefined until it is ready. */
  readonly radio: Central | undefined;
  connectNext(): void;
}

/** One device that this one is a client of. Its own entity is a switch: on while it is connected and set up. */
export class Peer implements Control, RemoteOwner {
  readonly profile: PeerProfile;
  connection = -1;
  readonly #services: Services;
  readonly #owner: PeerOwner;
  readonly #entity: Entity;
  readonly #remotes: Remote[];
  readonly #prompt: PasskeyPrompt | undefined;
  #wanted: boolean;
  #secured = false;
  #leaving = false;
  #retryAt = 0;
  #retryMs = FIRST_RETRY_MS;
  #writeBy = 0;
  #resultBy = 0;
  #onResult: ((status: number, bytes: Uint8Array) => void) | undefined;

  constructor(services: Services, profile: PeerProfile, owner: PeerOwner) {
    const { entities } = services;
    const { id, name = id, security } = profile;
    this.profile = profile;
    this.#services = services;
    this.#owner = owner;
    this.#wanted = profile.autoConnect;
    this.#entity = entities.add(
      { id, name: `${name} connection`, kind: "switch", category: "config" },
      false,
      this,
    );
    this.#remotes = profile.characteristics.map((each) => new Remote(entities, each, this));
    if (security !== "none")
      entities.add({ id: `${id}_forget`, name: `Forget ${name}`, kind: "button", category: "config" }, null, {
        set: () => owner.radio?.forget(this.address, !!profile.randomAddress),
      });
    if (security === "passkey")
      this.#prompt = new PasskeyPrompt(entities, `${id}_passkey`, `${name} passkey`, (action, value) =>
        owner.radio!.answer(this.connection, action, value),
      );
  }

  get address(): string {
    return this.profile.address.replaceAll(":", "");
  }

  isDue(now: number): boolean {
    return this.connection < 0 && (this.hasOutput() || (this.#wanted && now >= this.#retryAt));
  }

  set(wanted: Value): void {
    this.#wanted = wanted === true;
    this.#retryAt = 0;
    this.proceed();
  }

  checkReachable(id: string): void {
    const onDemand = !this.profile.autoConnect && this.#owner.radio;
    if (this.#leaving || (!this.#entity.value && !onDemand))
      throw new Refusal(`${id}: ${this.profile.id} is not connected`, 409);
  }

  wake(): void {
    this.#writeBy = this.#services.clock.now() + WRITE_MS;
    this.proceed();
  }

  tick(now: number): void {
    if (now > this.#writeBy && this.hasOutput()) {
      this.warn("a write was dropped: it took too long");
      for (const remote of this.#remotes) remote.output = undefined;
    }
    if (this.#onResult && now > this.#resultBy) this.leave("no answer");
    else if (this.connection >= 0) this.proceed();
  }

  onConnect(connection: number): void {
    if (connection < 0) return this.onDisconnect();
    this.connection = connection;
    this.proceed();
  }

  /** Values that were read on demand stay. */
  onDisconnect(): void {
    const asked = this.#leaving && !this.#wanted && !this.profile.autoConnect;
    if (this.hasOutput()) this.warn("a write was dropped: not connected");
    else if (this.#entity.value && !this.#leaving) this.warn("connection lost");
    this.connection = -1;
    this.#onResult = undefined;
    this.#secured = this.#leaving = false;
    this.#retryAt = this.#services.clock.now() + this.#retryMs;
    this.#retryMs = Math.min(2 * this.#retryMs, LAST_RETRY_MS);
    for (const remote of this.#remotes) remote.reset(asked);
    this.#prompt?.clear();
    this.#entity.report(false);
  }

  onResult(status: number, bytes: Uint8Array): void {
    const handle = this.#onResult;
    // Still busy while it runs, since a rule may answer what it reports.
    handle?.(status, bytes);
    this.#onResult = undefined;
    this.proceed();
  }

  onNotification(handle: number, bytes: Uint8Array): void {
    for (const remote of this.#remotes) if (remote.handle === handle) remote.receive(bytes);
  }

  onPasskey(action: PasskeyAction, code: number): void {
    const { passkey } = this.profile;
    if (action === "enter" && passkey !== undefined)
      this.#owner.radio!.answer(this.connection, action, passkey);
    else this.#prompt?.ask(action, code);
  }

  private hasOutput(): boolean {
    return this.#remotes.some(({ output }) => output);
  }

  private proceed(): void {
    if (this.connection < 0) return this.#owner.connectNext();
    if (this.#onResult || this.#leaving) return;
    try {
      this.request(this.#owner.radio!, this.#services.clock.now());
    } catch (error) {
      this.leave(messageOf(error));
    }
  }

  /** Begins the most pressing request, if there is one. */
  private request(radio: Central, now: number): void {
    const { security } = this.profile;
    const remotes = this.#remotes;
    let remote: Remote | undefined;
    this.#resultBy = now + REQUEST_MS;
    if (security !== "none" && !this.#secured) {
      radio.secure(this.connection, security === "passkey");
      this.#onResult = (status) => {
        this.#prompt?.clear();
        this.#secured = status === 0;
        if (status) this.leave(`pairing failed (${status})`);
      };
    } else if ((remote = remotes.find(({ handle }) => handle === 0))) this.discover(radio, remote);
    else if ((remote = remotes.find(({ subscription }) => subscription))) this.subscribe(radio, remote);
    else if ((remote = remotes.find(({ output }) => output))) this.write(radio, remote);
    else if ((remote = remotes.find(({ readAt }) => readAt <= now))) this.read(radio, remote, now);
    else if (!this.#wanted) this.leave();
    else {
      this.#retryMs = FIRST_RETRY_MS;
      this.#entity.report(true);
    }
  }

  private discover(radio: Central, remote: Remote): void {
    const { id, entity, service = ENTITY_SERVICE, uuid = entityUuid(entity!), read = true } = remote.profile;
    radio.discover(this.connection, service, uuid);
    this.#onResult = (status, bytes) => {
      if (status > 0xff) return this.leave(`discovery failed (${status})`);
      remote.handle = status ? -1 : bytes[0]! | (bytes[1]! << 8);
      if (status) return this.warn(`${id}: it has no characteristic ${uuid} in the service ${service}`);
      remote.properties = bytes[4]! & (read ? 0xff : PROPERTY.write | PROPERTY.writeNoResponse);
      if (remote.properties & (PROPERTY.notify | PROPERTY.indicate))
        remote.subscription = bytes[2]! | (bytes[3]! << 8);
      if (remote.properties & PROPERTY.read) remote.readAt = 0;
    };
  }

  private subscribe(radio: Central, remote: Remote): void {
    const mode = remote.properties & PROPERTY.notify ? 1 : 2;
    radio.write(this.connection, remote.subscription, Uint8Array.of(mode, 0), true);
    remote.subscription = 0;
    this.#onResult = (status) => status && this.warn(`${remote.profile.id}: cannot subscribe (${status})`);
  }

  private write(radio: Central, remote: Remote): void {
    const bytes = remote.output!;
    const { handle, properties } = remote;
    const done = (status: number): void => {
      if (status) this.warn(`${remote.profile.id}: the write was refused (${status})`);
      else if (properties & PROPERTY.read) remote.readAt = 0;
      else remote.receive(bytes);
    };
    remote.output = undefined;
    if (handle < 0) this.warn(`${remote.profile.id}: cannot be written, since it was not found`);
    else if (properties & PROPERTY.write || !(properties & PROPERTY.writeNoResponse)) {
      radio.write(this.connection, handle, bytes, true);
      return void (this.#onResult = done);
    } else {
      radio.write(this.connection, handle, bytes, false);
      done(0);
    }
    this.proceed();
  }

  private read(radio: Central, remote: Remote, now: number): void {
    radio.read(this.connection, remote.handle);
    remote.readAt = now + 1000 * (remote.profile.interval ?? POLL_SECONDS);
    this.#onResult = (status, bytes) => {
      if (!status) return remote.receive(bytes);
      this.warn(`${remote.profile.id}: cannot be read (${status})`);
      remote.entity.report(null);
    };
  }

  private leave(why?: string): void {
    if (this.#leaving) return;
    if (why) this.warn(why);
    this.#leaving = true;
    this.#owner.radio!.disconnect(this.connection);
  }

  private warn(message: string): void {
    this.#services.log.warn("ble", `${this.profile.id}: ${message}`);
  }
}
