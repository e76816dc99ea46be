/** Runs the steps in order, and gives each its verdict. */
import { Refusal } from "../../modules/core/data/errors.js";
import { AS_FOUND, STATUS } from "./health.js";
import { LOAD } from "./load.js";
import { MEMORY } from "./memory.js";
import { REACTION } from "./reaction.js";
import { SWITCHING } from "./relay.js";
import { RESTART, STORED_DATA } from "./restart.js";
import { STOPPED, waitFor, type Check, type Findings, type Step } from "./step.js";
import { errorWords } from "./words.js";

const STEPS = [STATUS, REACTION, LOAD, MEMORY, SWITCHING, RESTART, STORED_DATA, AS_FOUND];
/** After a step that broke off, before the device counts as gone. */
const LAST_CALL_MS = 5000;

export interface Result extends Pick<Step, "name" | "expected"> {
  readonly verdict: "passed" | "failed" | "skipped";
  /** Empty if it passed. */
  readonly why: string;
  readonly figures: readonly string[];
}

function resultOf({ name, expected }: Step, { figures, problems }: Findings, skipped?: string): Result {
  if (problems.length > 0) return { name, expected, figures, verdict: "failed", why: problems.join("; ") };
  return { name, expected, figures, verdict: skipped ? "skipped" : "passed", why: skipped || "" };
}

/** For a device whose first snapshot could not be taken. */
export function unreadable(error: Refusal): Result[] {
  return STEPS.map((step) =>
    resultOf(
      step,
      { figures: [], problems: step === STATUS ? [errorWords(error)] : [] },
      "it could not be read",
    ),
  );
}

export function linesOf({ name, verdict, why, figures, expected }: Result): string[] {
  return [
    `${name}: ${verdict}${why && `: ${why}`}`,
    ...(figures.length > 0 ? [`  Measured: ${figures.join("; ")}`] : []),
    ...(verdict === "failed" ? [`  Expected: ${expected}`] : []),
  ];
}

export async function runSteps(check: Check): Promise<Result[]> {
  const results: Result[] = [];
  let gone = false;
  for (const step of STEPS) {
    const findings: Findings = { figures: [], problems: [] };
    let skipped = check.stop.aborted && !step.always ? STOPPED : undefined;
    if (gone) skipped = "the device is out of reach";
    let brokeOff = false;
    try {
      skipped ??= (await step.run(check, findings)) ?? undefined;
    } catch (error) {
      findings.problems.unshift(errorWords(error));
      check.unsteady = brokeOff = true;
      if (!(error instanceof Refusal)) check.operator.say(String(error));
    }
    results.push(resultOf(step, findings, skipped));
    for (const line of linesOf(results.at(-1)!)) check.operator.say(line);
    if (brokeOff && step !== AS_FOUND) gone = !(await waitFor(check, LAST_CALL_MS));
  }
  return results;
}
