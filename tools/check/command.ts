import { Command } from "commander";
import { once } from "node:events";
import { Refusal } from "../../modules/core/data/errors.js";
import { parseHost, resolveHost } from "../remote/address.js";
import { terminalOperator, type Operator } from "../remote/operator.js";
import { passwordOption, Wattlet, type Info } from "../remote/wattlet.js";
import { makePlan, type PlanFlags } from "./plan.js";
import { meaningOf, reserveReport, tally, writeReport, type Report } from "./report.js";
import { linesOf, runSteps, unreadable } from "./run.js";
import { takeSnapshot, type Snapshot } from "./snapshot.js";
import { unlessRefused } from "./step.js";

export interface CheckFlags extends PlanFlags {
  password?: string;
  report?: string;
}

async function identify(device: Wattlet): Promise<Info> {
  const { label } = device.address;
  const info = await device.identify();
  if (!info) throw new Refusal(`${label} does not run Wattlet. For Tasmota or ESPHome, use wattlet install.`);
  if (info.moving)
    throw new Refusal(`${label} is in the middle of a move. Finish that with wattlet install.`);
  if (info.recovery)
    throw new Refusal(
      `${label} runs its recovery image, which does not measure or protect. Give it a firmware with wattlet update, and then check it.`,
    );
  return info;
}

async function readLog(device: Wattlet): Promise<string[]> {
  const answer = await unlessRefused(device.send({ path: "/log" }));
  return answer?.status === 200 ? [answer.body.toString()] : [];
}

async function examine(
  operator: Operator,
  device: Wattlet,
  info: Info,
  flags: CheckFlags,
  stopper: AbortController,
): Promise<Pick<Report, "first" | "results">> {
  let first: Snapshot;
  try {
    first = await takeSnapshot(device, info.id);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const results = unreadable(error);
    for (const line of [error.message, ...results.flatMap(linesOf)]) operator.say(line);
    return { results };
  }
  const stopped = once(stopper.signal, "abort").then(() => undefined);
  // At the question, Ctrl-C is no signal but a refusal.
  const plan = stopper.signal.aborted
    ? undefined
    : await Promise.race([unlessRefused(makePlan(operator, first, flags)), stopped]);
  if (!plan) stopper.abort();
  const nothing = { relay: "nothing was agreed to", restart: "nothing was agreed to" };
  return {
    first,
    results: await runSteps({ operator, device, first, plan: plan ?? nothing, stop: stopper.signal }),
  };
}

/** Once `stopper` is aborted, it puts back what it has switched, and still writes the report. */
export async function check(
  operator: Operator,
  host: string,
  flags: CheckFlags,
  stopper = new AbortController(),
): Promise<void> {
  const device = new Wattlet(await resolveHost(parseHost(host)), flags.password);
  const { address } = device;
  const info = await identify(device);
  const file = reserveReport(flags.report);
  operator.say(`${address.label}, "${info.name}", runs Wattlet ${info.version}. ${meaningOf(address, info)}`);
  const firstLog = await readLog(device);
  const { first, results } = await examine(operator, device, info, flags, stopper);
  writeReport(file, { address, info, first, results, logs: [...firstLog, ...(await readLog(device))] });
  operator.say(`${tally(results)}. The report is in ${file}`);
  const failed = results.filter(({ verdict }) => verdict === "failed").map(({ name }) => name);
  if (failed.length > 0) throw new Refusal(`${address.label} failed the check: ${failed.join(", ")}.`);
  if (stopper.signal.aborted) throw new Refusal("the check was stopped before its end.");
}

/** Neither Ctrl-C, which npx passes on twice, nor a reader that goes away may end it while a relay is switched. */
function stopGently(operator: Operator): AbortController {
  const stopper = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => stopper.abort());
  process.stdout.removeAllListeners("error").on("error", () => {});
  stopper.signal.addEventListener("abort", () => operator.say("Stopping, once all is as it was found."));
  return stopper;
}

export function checkCommand(): Command {
  return new Command("check")
    .description(
      "test a device's memory, reaction time, sockets, restart and stored data, and write a report",
    )
    .argument("<host>", "the device, as HOST or HOST:PORT")
    .option("-y, --yes", "switch a relay and restart without asking")
    .option("--no-switch", "switch no relay")
    .option("--no-restart", "do not restart the device")
    .addOption(passwordOption("the device's password"))
    .option("--report <file>", "where to write the report (default: a new wattlet-check-DATE.md)")
    .action((host: string, flags: CheckFlags) => {
      const operator = terminalOperator();
      return check(operator, host, flags, stopGently(operator));
    });
}
