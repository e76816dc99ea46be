import assert from "node:assert/strict";

/** A contained exception is logged as an error, and counts as a failure here. */
export function assertUnharmed(rig, input) {
  const errors = rig.log.splice(0).filter((line) => /^E |^uncaught/.test(line));
  assert.deepEqual(
    errors,
    [],
    `after ${JSON.stringify(input instanceof Uint8Array ? Buffer.from(input).toString("latin1") : input)}`,
  );
}

export function assertAnswered({ status, text }, input) {
  assert.ok(
    status === 200 || (status >= 400 && status < 500 && JSON.parse(text).error),
    `${status} ${text} for ${JSON.stringify(input)}`,
  );
}
