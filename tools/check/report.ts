/** The report, as Markdown. It is made only of numbers, this program's sentences and what `words.ts` lets through. */
import { appendFileSync, writeFileSync } from "node:fs";
import { messageOf, Refusal } from "../../modules/core/data/errors.js";
import { VERSION } from "../../modules/core/system/version.js";
import { CHIPS } from "../images.js";
import type { Address } from "../remote/address.js";
import type { Info } from "../remote/wattlet.js";
import { userPath } from "../user-files.js";
import type { Result } from "./run.js";
import { isVirtual, type Snapshot } from "./snapshot.js";
import { oneOf, profileWord, subjectWord, versionWord } from "./words.js";

export interface Report {
  readonly address: Address;
  readonly info: Info;
  readonly first?: Snapshot;
  readonly results: readonly Result[];
  /** `GET /log`, at the start and at the end. */
  readonly logs: readonly string[];
}

/** Makes the file, so that a wrong path is refused before anything is done. Returns its name. */
export function reserveReport(given: string | undefined): string {
  const stem = `wattlet-check-${new Date().toISOString().slice(0, 10)}`;
  for (let number = 1; ; number++) {
    const name = given ?? `${stem}${number > 1 ? `-${number}` : ""}.md`;
    try {
      appendFileSync(userPath(name), "", { flag: given === undefined ? "ax" : "a" });
      return name;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw cannotWrite(name, error);
    }
  }
}

function cannotWrite(name: string, error: unknown): Refusal {
  return new Refusal(
    `cannot write the report to "${name}" (${messageOf(error)}). Name a file with --report.`,
  );
}

export function tally(results: readonly Result[]): string {
  return ["passed", "failed", "skipped"]
    .map((verdict) => `${results.filter((each) => each.verdict === verdict).length} ${verdict}`)
    .join(", ");
}

export function meaningOf({ ip }: Address, info: Info): string {
  if (isVirtual(info))
    return "This is the virtual device, an emulator. Its times are this computer's, and its free memory and signal are fixed figures: they say nothing of a chip.";
  if (ip.startsWith("127."))
    return "It was reached on this computer, through a tunnel or as an emulator. On an emulator, times and free memory say nothing of a chip.";
  return "Times include the network and this computer.";
}

function factsOf({ info, first }: Report): string[] {
  const facts = [
    `Firmware: Wattlet ${versionWord(first?.info.build ?? info.version)}`,
    `Chip: ${oneOf(CHIPS, info.chip)}`,
    `Layout: ${oneOf(["twin", "recovery"], info.layout)}`,
    `Profile: ${profileWord(info.profile?.id)}`,
    `Password: ${info.passwordSet ? "set" : "none"}`,
  ];
  if (!first) return facts;
  const { entities, profile, rules, settings, state } = first;
  const url = String(settings["mqtt.url"] ?? "");
  return [
    ...facts,
    `Relays: ${Number(profile.relays?.length ?? 0)}; entities: ${entities.length}; rules: ${rules.length}`,
    `MQTT: ${url ? (url.startsWith("mqtts:") ? "with TLS" : "without TLS") : "off"}`,
    `Bluetooth: ${oneOf(["server", "client", "off"], settings["ble.role"] ?? "off")}${settings["ble.proxy"] ? ", with the proxy" : ""}`,
    `Last update: ${oneOf(["never", "on trial", "confirmed", "rolled back"], state.last_update)}`,
  ];
}

/** A line's text may name a network, a broker or a rule, so only its level, time and subject are kept. */
function logOf(logs: readonly string[]): string[] {
  const lines = [...new Set(logs.flatMap((log) => log.split("\n")))].flatMap((line) => {
    const [, level, ms, tag] = /^([WE]) \((\d{1,12})\) ([^:]*):/.exec(line) ?? [];
    const kind = level === "W" ? "warning" : "error";
    return level ? [`- ${subjectWord(tag)}: ${kind}, ${Math.round(Number(ms) / 1000)} s after a start`] : [];
  });
  return [
    "Its warnings and errors, without their text, which may be private. The web app's Log page has that.",
    "",
    ...(lines.length > 0 ? lines : [logs.length > 0 ? "- None" : "- The log could not be read"]),
  ];
}

function sectionOf({ name, verdict, why, figures, expected }: Result): string[] {
  return [
    `## ${name}: ${verdict}`,
    "",
    ...(why ? [`- Why: ${why}`] : []),
    ...(figures.length > 0 ? [`- Measured: ${figures.join("; ")}`] : []),
    `- Expected: ${expected}`,
    "",
  ];
}

export function writeReport(name: string, report: Report): void {
  const { address, info, results, logs } = report;
  const lines = [
    `# Wattlet check: ${tally(results)}`,
    "",
    `By wattlet ${VERSION} on Node ${process.versions.node} (${process.platform}), ${new Date().toISOString().slice(0, 16).replace("T", " ")} UTC.`,
    meaningOf(address, info),
    "",
    ...factsOf(report).map((fact) => `- ${fact}`),
    "",
    ...results.flatMap(sectionOf),
    "## Log",
    "",
    ...logOf(logs),
    "",
    "This report holds no secret, name, address or serial number. The steps that need hands are in docs/first-board.md.",
    "",
  ];
  try {
    writeFileSync(userPath(name), lines.join("\n"));
  } catch (error) {
    throw cannotWrite(name, error);
  }
}
