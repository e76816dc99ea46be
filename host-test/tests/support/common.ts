import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const ROOT = join(import.meta.dirname, "../../..");
export const SHARED = join(ROOT, "../shared");

/** Test options that skip when the reference material is not beside the checkout. */
export const needsShared = { skip: !existsSync(SHARED) && "../shared is not there" };

export function capturedFrames(chip) {
  return JSON.parse(readFileSync(join(SHARED, "facts/frames.json"), "utf8"))
    .filter((frame) => frame.chip === chip)
    .map((frame) => ({ ...frame, bytes: frame.hex && Buffer.from(frame.hex.replaceAll(" ", ""), "hex") }));
}

/** Retries until `check` stops throwing and does not return false or undefined. */
export async function eventually(check, ms = 15_000) {
  for (const deadline = performance.now() + ms; ; await sleep(20)) {
    try {
      const result = await check();
      assert.ok(result !== false && result !== undefined, `never came true: ${check}`);
      return result;
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
  }
}

export function assertNear(actual, expected, share, what = "") {
  assert.equal(typeof actual, "number", `${what} is ${actual}`);
  assert.ok(
    Math.abs(actual - expected) <= Math.abs(expected) * share,
    `${what} is ${actual}, not within ${share * 100} % of ${expected}`,
  );
}

const undoings = new WeakMap();

/** As `t.after`, but the last goes first: a program has ended before the folder that it writes to is removed. */
export function atEnd(t, undo) {
  if (!undoings.has(t)) {
    undoings.set(t, []);
    t.after(async () => {
      for (const each of undoings.get(t)) await each();
    });
  }
  undoings.get(t).unshift(undo);
}

export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), "wattlet-"));
  atEnd(t, () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

export { seededRandom } from "../../board/random.js";
