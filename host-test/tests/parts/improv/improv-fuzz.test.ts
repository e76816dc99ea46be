import assert from "node:assert/strict";
import { test } from "node:test";
import { fuzzer } from "../../support/fuzz.js";
import { startRig } from "../../support/rig.js";
import { assertUnharmed } from "../../support/unharmed.js";

test("Improv: after any damage, with a good checksum or not, it still answers", () => {
  const fuzz = fuzzer(4, 1000);
  const rig = startRig({ settings: { wifi: {} } });
  const packet = (rpc) => {
    const head = [...Buffer.from("IMPROV"), 1, 3, rpc.length & 255, ...rpc.slice(0, 255)];
    return Uint8Array.from([...head, head.reduce((sum, byte) => sum + byte), 10]);
  };
  const calls = [
    [1, 8, 3, 97, 98, 99, 3, 120, 121, 122],
    [2, 0],
    [3, 0],
    [4, 0],
  ];
  let answered;
  rig.board.console.onBytes = () => (answered = true);
  for (const index of fuzz.cases) {
    const input =
      index % 2 ? packet([...fuzz.bytes(fuzz.pick(calls))]) : fuzz.bytes(packet(fuzz.pick(calls)));
    rig.board.console.send(input);
    rig.advance(1500);
    answered = false;
    rig.board.console.send(packet([3, 0]));
    rig.advance(500);
    assert.ok(answered);
    assertUnharmed(rig, input);
  }
});
