/** An ESPHome client on the rig's memory sockets, for what the npm client cannot send. */
import assert from "node:assert/strict";
import { createHash, hkdfSync, randomBytes } from "node:crypto";
import { nodeNoise } from "../../../../node/noise.js";

export const KEY = Buffer.alloc(32, "a test key").toString("base64");
const NONE = Buffer.alloc(0);

export const frame = (payload) => Buffer.from([1, payload.length >> 8, payload.length, ...payload]);
export const varint = (value) =>
  value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
export const fixed = (bytes) => ({ four: bytes });
export const float = (value) => fixed(new Uint8Array(Float32Array.of(value).buffer));

/** By field number: numbers and booleans are varints. */
export function encode(fields) {
  const bytes = Object.entries(fields).flatMap(([field, value]) => {
    if (value.four) return [...varint(field * 8 + 5), ...value.four];
    if (value.length === undefined) return [...varint(field * 8), ...varint(Number(value))];
    return [...varint(field * 8 + 2), ...varint(Buffer.from(value).length), ...Buffer.from(value)];
  });
  return Buffer.from(bytes);
}

/** Each field is a list of numbers or Buffers. */
export function decode(bytes) {
  const fields = {};
  let at = 0;
  const number = () => (bytes[at] < 128 ? bytes[at++] : bytes[at++] - 128 + 128 * number());
  const take = (length) => Buffer.from(bytes.subarray(at, (at += length)));
  while (at < bytes.length) {
    const tag = number();
    (fields[tag >> 3] ??= []).push(tag % 8 === 0 ? number() : take(tag % 8 === 5 ? 4 : number()));
  }
  return fields;
}

function nonce(count) {
  const bytes = Buffer.alloc(12);
  bytes.writeUInt32LE(count, 4);
  return bytes;
}

export class Peer {
  #rig;
  #keys;
  #sent = 0;
  #received = 0;

  constructor(rig, port = 6053) {
    this.#rig = rig;
    this.socket = rig.network.connect(port);
  }

  /** Returns the reason if it is refused. `replay` is another peer's `opening`. */
  shakeHands(replay) {
    let hash = createHash("sha256").update("Noise_NNpsk0_25519_ChaChaPoly_SHA256").digest();
    let chain = hash;
    const mixHash = (data) => (hash = createHash("sha256").update(hash).update(data).digest());
    const mixKey = (material) => {
      const both = Buffer.from(hkdfSync("sha256", material, chain, "", 64));
      chain = both.subarray(0, 32);
      return both.subarray(32);
    };
    const secret = randomBytes(32);
    const ours = nodeNoise.x25519(secret, Buffer.concat([Buffer.of(9)], 32));
    mixHash("NoiseAPIInit\0\0");
    mixHash(mixKey(Buffer.from(KEY, "base64")));
    mixHash(ours);
    const proof = nodeNoise.seal(mixKey(ours), nonce(0), hash, NONE);
    this.opening = replay ?? Buffer.concat([frame([]), frame([0, ...ours, ...proof])]);
    this.socket.send(this.opening);
    this.#rig.advance(0);
    const [hello, reply] = this.#frames();
    this.hello = String(hello);
    if (reply[0] !== 0) return String(reply.subarray(1));
    mixKey(reply.subarray(1, 33));
    mixKey(nodeNoise.x25519(secret, reply.subarray(1, 33)));
    const theirs = mixKey(NONE);
    this.#keys = { ours: chain, theirs };
  }

  seal(type, body) {
    const plain = Buffer.from([type >> 8, type, body.length >> 8, body.length, ...body]);
    return frame(nodeNoise.seal(this.#keys.ours, nonce(this.#sent++), NONE, plain));
  }

  /** Returns all that has arrived since the last call. */
  send(type, fields = {}) {
    this.socket.send(this.seal(type, fields instanceof Uint8Array ? fields : encode(fields)));
    return this.receive();
  }

  receive(ms = 0) {
    this.#rig.advance(ms);
    return this.#frames().map((sealed) => {
      const plain = Buffer.from(nodeNoise.open(this.#keys.theirs, nonce(this.#received++), NONE, sealed));
      assert.equal(plain.readUInt16BE(2), plain.length - 4);
      return { type: plain.readUInt16BE(), ...decode(plain.subarray(4)) };
    });
  }

  /** Descriptions by id, each with the `key` field of its commands. */
  list() {
    const messages = this.send(11);
    assert.equal(messages.pop().type, 19);
    return Object.fromEntries(messages.map((each) => [each[1][0], { ...each, key: fixed(each[2][0]) }]));
  }

  #frames() {
    const frames = [];
    let rest = Buffer.from(this.socket.received);
    for (
      let end;
      rest.length >= 3 && rest.length >= (end = 3 + rest.readUInt16BE(1));
      rest = rest.subarray(end)
    )
      frames.push(rest.subarray(3, end));
    this.socket.received = rest;
    return frames;
  }
}

export function connectPeer(rig) {
  const peer = new Peer(rig);
  assert.equal(peer.shakeHands(), undefined);
  assert.equal(peer.send(1, { 1: "test", 2: 1, 3: 15 })[0].type, 2);
  return peer;
}
