/** The first step and the last: how the device was found, and how it is left. */
import { numberedId } from "../../modules/core/entities/description.js";
import { lossesBetween, movesBetween, outputsOf, totalsOf } from "./compare.js";
import { putBack } from "./relay.js";
import { restartsBetween, takeSnapshot, type Glance, type Snapshot } from "./snapshot.js";
import type { Check, Findings, Step } from "./step.js";
import { amount, oneOf, resetWord, subjectWord } from "./words.js";

/** With `before`, only those that are new. Safe mode is one of them. */
export function faultsOf({ info }: Glance, before?: Glance): string[] {
  return info.faults
    .filter((name) => !before?.info.faults.includes(name))
    .map((name) => (name === "safe mode" ? "it is in safe mode" : `it has the fault "${subjectWord(name)}"`));
}

export function noteMoves(before: Snapshot, after: Glance, { figures, problems }: Findings): void {
  for (const { words, meant } of movesBetween(before, after)) (meant ? figures : problems).push(words);
}

export const STATUS: Step = {
  name: "Status",
  expected: "no fault, no safe mode, and a last start that no crash or brownout caused",
  async run({ first }, { figures, problems }) {
    const { info, state } = first;
    const reason = resetWord(state.reset_reason);
    figures.push(
      `up for ${amount(state.uptime, "s")}, after ${reason}`,
      `Wi-Fi signal ${amount(state.signal, "dBm")}`,
      `broker ${oneOf(["unused", "connecting", "failed", "connected"], info.broker?.status)}`,
      `date ${info.time ? "known" : "unknown"}`,
    );
    problems.push(...faultsOf(first));
    if (info.safeMode && !info.faults.includes("safe mode")) problems.push("it is in safe mode");
    if (/^(crash|brownout)/.test(reason)) problems.push(`it last started after a ${reason}`);
  },
};

/** Only with consent, and never against a person, a rule or a trip. */
async function undoMoves(check: Check, last: Snapshot, findings: Findings): Promise<void> {
  const { first, plan } = check;
  if (typeof plan.relay === "string" && plan.restart !== true) return;
  const moves = movesBetween(first, last).filter(({ unasked }) => unasked);
  for (const { id, writable } of outputsOf(first)) {
    const index = first.profile.relays?.findIndex((_, at) => numberedId("relay", at) === id) ?? -1;
    if (index < 0 || !writable || !moves.some((move) => move.id === id)) continue;
    // Without its countdown it would stay on for good.
    if (!first.state[numberedId("countdown", index)])
      if (await putBack(check, { id, index, on: first.state[id] === true }, findings))
        findings.figures.push(`${id} was put back`);
  }
}

export const AS_FOUND: Step = {
  name: "Left as found",
  expected: "outputs, settings and rules as at the start, no total lower, and no new fault or restart",
  always: true,
  async run(check, findings) {
    const { device, first, restarted, restartSent } = check;
    const last = await takeSnapshot(device, first.info.id, first);
    const restarts = restarted
      ? restartsBetween(first, restarted.before) + restartsBetween(restarted.after, last)
      : restartsBetween(first, last) - Number(restartSent ?? 0);
    findings.figures.push(`outputs: ${outputsOf(first).length}`, `totals: ${totalsOf(first).length}`);
    if (restarts > 0)
      findings.problems.push(`it restarted by itself (${resetWord(last.state.reset_reason)})`);
    noteMoves(first, last, findings);
    findings.problems.push(...lossesBetween(first, last), ...faultsOf(last, first));
    if (restartSent || restarts > 0) await undoMoves(check, last, findings);
  },
};
