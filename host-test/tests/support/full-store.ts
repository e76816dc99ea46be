import assert from "node:assert/strict";
import { Records } from "../../../modules/core/storage/records.js";
import { Log } from "../../../modules/core/system/log.js";

/** Adds records until no bulky one can grow. Returns what deletes some of them, a KB each. */
export function fillStore(rig) {
  const records = new Records(rig.device.storage.openStore(), new Log(() => 0, assert.ifError));
  const write = (key, length) => records.write({ key, version: 1, bulky: true }, "x".repeat(length));
  let count = 0;
  write("rest", 0);
  assert.throws(() => {
    for (; ; count++) write(`filler${count}`, 930);
  }, /full/);
  assert.throws(() => {
    for (let length = 0; ; length += 32) write("rest", length);
  }, /full/);
  return (kilobytes) => {
    while (kilobytes-- > 0) records.delete({ key: `filler${--count}` });
  };
}

export function assertFull({ status, body }) {
  assert.deepEqual([status, /the storage is full; delete/.test(body.error)], [507, true], body.error);
}
