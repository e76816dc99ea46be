import assert from "node:assert/strict";
import { seededRandom } from "../../board/random.js";
import { Rig } from "../../board/rig.js";
import { ONLINE_MS } from "../../board/wifi.js";
import { nodeCrypto } from "../../node/crypto.js";

export { RIG_ID, RIG_TOPIC } from "../../board/rig.js";
export { ONLINE_MS };

class TestRig extends Rig {
  get board() {
    return this.device.board;
  }

  get relay() {
    return this.board.relays[0];
  }

  /** Sends JSON, and parses the answer. */
  call(method, path, value) {
    const answer = this.request(method, path, value === undefined ? "" : JSON.stringify(value));
    return { ...answer, body: answer.text && JSON.parse(answer.text) };
  }

  ok(method, path, value) {
    const { status, body } = this.call(method, path, value);
    assert.equal(status, 200, body.error);
    return body;
  }

  set(values) {
    return this.ok("POST", "/state", values);
  }

  configure(patch) {
    return this.ok("PATCH", "/settings", patch);
  }

  load(load) {
    this.device.mains.load = { voltage: 230, current: 0, powerFactor: 1, ...load };
  }

  powerCut() {
    this.device.reset("power-on");
    this.advance(ONLINE_MS);
  }

  /** The payloads that were published on a topic that ends like this. */
  sent(ending) {
    return this.broker.published.filter(({ topic }) => topic.endsWith(ending)).map(({ payload }) => payload);
  }
}

let rigs = 0;

/** Each rig has its own random bytes, and the same in every run: they set how long it waits for a broker. */
export function unpoweredRig(options = {}) {
  const next = seededRandom(++rigs);
  const random = (byteLength) => new Uint8Array(byteLength).map(() => next() * 256);
  return new TestRig({ crypto: { ...nodeCrypto, random }, ...options });
}

/** A device that has joined its network and its broker, and has its first readings. */
export function startRig(options = {}) {
  const rig = unpoweredRig(options);
  rig.device.powerOn();
  // The boot itself has taken some of it.
  rig.advance(ONLINE_MS - rig.device.clock.now);
  assert.equal(rig.device.crashes, 0, rig.log.join("\n"));
  return rig;
}
