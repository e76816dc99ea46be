/** The virtual board's sockets refuse what the chip's refuse. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { Boot } from "../../board/boot.js";
import { MemorySocket } from "../../board/memory-network.js";
import { startRig } from "../support/rig.js";

const BYTE = Uint8Array.of(1);

test("a closed socket can be neither read nor written", () => {
  const socket = new MemorySocket(() => {});
  socket.close();
  assert.throws(() => socket.read(1), /closed/);
  assert.throws(() => socket.write(BYTE), /closed/);
});

test("a datagram needs an address, and a network", () => {
  const { clock, lan, wifi } = startRig().device;
  const socket = new (lan.forBoot(new Boot(clock, assert.ifError)).UDP)({});
  socket.write(BYTE, "127.0.0.1", 9);
  assert.throws(() => socket.write(BYTE, "localhost", 9), /invalid IP address/);
  wifi.up = false;
  assert.throws(() => socket.write(BYTE, "127.0.0.1", 9), /send failed/);
});
