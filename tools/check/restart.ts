import { ifAnswered } from "../remote/http.js";
import { lossesBetween, outputsOf, totalsOf } from "./compare.js";
import { restartHazard } from "./hazards.js";
import { faultsOf, noteMoves } from "./health.js";
import { glance, restartsBetween, takeSnapshot, Unexpected, type Glance, type Snapshot } from "./snapshot.js";
import { RETURN_MS, STOPPED, UNSTEADY, waitFor, type Step } from "./step.js";
import { amount, entityWord, resetWord } from "./words.js";

/** For the broker, the date and the first readings. A utility meter may send only every ten seconds. */
const SETTLE_MS = 20_000;
const READINGS = ["voltage", "power", "temperature"];

function unknownAgain(before: Snapshot, { state }: Glance, ids: readonly string[]): string[] {
  return ids.filter((id) => (before.state[id] ?? null) !== null && (state[id] ?? null) === null);
}

function lostBroker(before: Glance, now: Glance): boolean {
  return before.info.broker?.status === "connected" && now.info.broker?.status !== "connected";
}

function hasSettled(before: Snapshot, now: Glance): boolean {
  const ids = [...outputsOf(before), ...totalsOf(before)].map(({ id }) => id);
  return (
    unknownAgain(before, now, [...ids, ...READINGS]).length === 0 &&
    !lostBroker(before, now) &&
    !(before.info.time && !now.info.time)
  );
}

export const RESTART: Step = {
  name: "Restart",
  expected: `one clean restart, back within ${RETURN_MS / 1000} s with its broker and readings, and no output moved`,
  async run(check, findings) {
    const { device, first, operator, plan, stop } = check;
    const { figures, problems } = findings;
    const { id } = first.info;
    if (plan.restart !== true) return plan.restart;
    if (check.unsteady) return UNSTEADY;
    const before = await takeSnapshot(device, id);
    const hazard = restartHazard(before);
    if (hazard || stop.aborted) return hazard ?? STOPPED;

    const start = operator.now();
    check.restartSent = true;
    await ifAnswered(device.call("POST", "/state", { restart: true }));
    if (!(await waitFor(check, RETURN_MS, (now) => restartsBetween(before, now) > 0))) {
      // This throws if it is there, but as the recovery image or without its password.
      const there = await ifAnswered(glance(device, id));
      throw new Unexpected(`it did not ${there ? "restart" : "come back"} in ${RETURN_MS / 1000} s`);
    }
    figures.push(`back after ${amount(operator.now() - start, "ms")}`);
    await waitFor(check, SETTLE_MS, (now) => hasSettled(before, now));
    const after = await takeSnapshot(device, id, before);
    check.restarted = { before, after };

    const reason = resetWord(after.state.reset_reason);
    const restarts = restartsBetween(before, after);
    if (reason !== "software") problems.push(`the restart was not clean (${reason})`);
    if (restarts > 1) problems.push(`it restarted ${restarts} times`);
    if (after.info.version !== before.info.version || after.info.build !== before.info.build)
      problems.push("it came back with another firmware");
    if (lostBroker(before, after)) problems.push("it has not connected to its broker again");
    for (const reading of unknownAgain(before, after, READINGS))
      problems.push(`it no longer reads ${reading}`);
    if (before.info.time && !after.info.time)
      figures.push("it has not got the date again, and schedules wait for that");
    problems.push(...faultsOf(after, before));
    noteMoves(before, after, findings);
  },
};

export const STORED_DATA: Step = {
  name: "Stored data",
  expected: "the same settings, profile, rules, history and activity after the restart, and no total lower",
  async run({ restarted }, { figures, problems }) {
    if (!restarted) return "it needs the restart";
    const { before, after } = restarted;
    const totals = totalsOf(before).map(({ id }) => id);
    const known = totals.filter((id) => [before, after].every(({ state }) => typeof state[id] === "number"));
    const unknown = totals.filter((id) => !known.includes(id)).map((id) => entityWord(before, id));
    figures.push(
      `settings: ${Object.keys(before.settings).length}`,
      `rules: ${before.rules.length}`,
      `totals: ${known.length}`,
      before.info.time
        ? `rows of history: ${before.history.length}`
        : "history not read, as the date is unknown",
      `entries of activity: ${before.activity.length}`,
    );
    if (unknown.length > 0) figures.push(`not known both before and after: ${unknown.join(", ")}`);
    problems.push(...lossesBetween(before, after));
  },
};
