/** Runs `wattlet check` against a rig. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { check } from "../../../tools/check/command.js";
import { scratchFolder } from "../support/common.js";
import { expose, operatorOf } from "./support.js";

/** With a maker's address, the check takes the rig for a real device. */
export const REAL_MAC = "a0b765c4d2e1";

/**
 * `onRequest(line, run)` is called before each request reaches the rig. In it, `run.lag` adds to the time that the
 * request seems to take, `run.step` names the last step that has ended, and `run.posts` counts the commands.
 */
export async function runCheck(t, rig, { answers, onRequest, host, ...flags } = {}) {
  const run = { lag: 0, posts: 0, step: "", stopper: new AbortController() };
  const onSay = (line) => (run.step = /^([\w ]+): (passed|failed|skipped)/.exec(line)?.[1] ?? run.step);
  const operator = operatorOf(rig, { answers, onSay });
  const { now } = operator;
  const file = join(scratchFolder(t), "report.md");
  operator.now = () => now() + run.lag;
  rig.onRequest = (line) => {
    if (line.startsWith("POST")) run.posts++;
    onRequest?.(line, run);
  };
  host ??= await expose(t, rig);
  const error = await check(operator, host, { report: file, ...flags }, run.stopper).catch(
    (thrown) => thrown,
  );
  const report = readFileSync(file, "utf8");
  const sections = [...report.matchAll(/^## (.+): (\w+)\n\n(?:- Why: (.*))?/gm)];
  const named = (wanted) =>
    Object.fromEntries(sections.filter((each) => each[2] === wanted).map(([, name, , why]) => [name, why]));
  return { error, report, text: operator.text, failed: named("failed"), skipped: named("skipped") };
}

/** An `onRequest` that acts once, at the first request for which `when` holds. */
export function onceWhen(when, act) {
  let done = false;
  return (line, run) => {
    if (done || !when(line, run)) return;
    done = true;
    act(run);
  };
}

export function movesOf(rig) {
  return rig.board.relays.map(({ moves }) => moves);
}
