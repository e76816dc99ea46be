/** A rule in words. */
import type {
  Action,
  Condition,
  Rule,
  Timed,
} from "../../../modules/features/automation/rules/rule-schema.js";
import { formatNumber } from "../../controls/format.js";
import { capital } from "../../ui/wording.js";
import { commandsOf, optionFor, subjectAt, type Option } from "./subjects.js";

/** As the pages show the week. */
export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

export const DAY_SETS: readonly Option<readonly string[]>[] = [
  [DAYS, "every day"],
  [DAYS.slice(0, 5), "weekdays"],
  [DAYS.slice(5), "weekends"],
];

export const TIME_UNITS: readonly Option<number>[] = [
  [3600, "hours"],
  [60, "minutes"],
  [1, "seconds"],
];

/** For the words of the format that are not plain. */
export const WORDS: Readonly<Record<string, string>> = {
  wifi: "Wi-Fi",
  mqtt: "MQTT",
  up: "connected",
  down: "not connected",
};

export function daysInWords(days: readonly string[] = DAYS): string {
  const chosen = DAYS.filter((day) => days.includes(day));
  return DAY_SETS.find(([set]) => set.join() === chosen.join())?.[1] ?? chosen.map(capital).join(", ");
}

/** The largest of which it is a whole number. */
export function unitOf(seconds: number): Option<number> {
  return TIME_UNITS.find(([size]) => seconds % size === 0) ?? TIME_UNITS[2]!;
}

function durationInWords(seconds: number): string {
  const [size, unit] = unitOf(seconds);
  return `${formatNumber(seconds / size)} ${seconds === size ? unit.slice(0, -1) : unit}`;
}

/** As the browser's time picker shows it. */
export function clockInWords(time: string): string {
  return new Date(`2000-01-01T${time}Z`).toLocaleTimeString(undefined, {
    timeStyle: "short",
    timeZone: "UTC",
  });
}

export function momentInWords(when: Timed): string {
  if (when.type === "time") return `at ${clockInWords(when.at)}`;
  const { offset, event } = when;
  if (!offset) return `at ${event}`;
  return `${durationInWords(60 * Math.abs(offset))} ${offset < 0 ? "before" : "after"} ${event}`;
}

export function valueInWords(path: string, value: unknown): string {
  const subject = subjectAt(path);
  const option = optionFor(commandsOf(subject), value);
  if (option) return option[1].toLowerCase();
  if (typeof value !== "number")
    return subject.numeric ? `${value} ${subject.unit ?? ""}`.trim() : `“${value}”`;
  return subject.unit === "s"
    ? durationInWords(value)
    : `${formatNumber(value)} ${subject.unit ?? ""}`.trim();
}

function limitsInWords(test: { entity: string; is?: unknown; above?: number; below?: number }): string {
  const limits = (["is", "above", "below"] as const)
    .filter((key) => test[key] !== undefined)
    .map((key) => (key === "is" ? "" : `${key} `) + valueInWords(test.entity, test[key]));
  return `${subjectAt(test.entity).name} is ${limits.join(" and ")}`;
}

function onDays(days: readonly string[] | undefined): string {
  return ` on ${daysInWords(days)}`.replace("on every", "every");
}

function triggerInWords(when: Rule["when"]): string {
  switch (when.type) {
    case "time":
    case "sun":
      return momentInWords(when) + onDays(when.days);
    case "button":
      return `on a ${when.press} press${when.button > 1 ? ` of button ${when.button}` : ""}`;
    case "change":
      return `when ${subjectAt(when.entity).name} changes${when.to === undefined ? "" : ` to ${valueInWords(when.entity, when.to)}`}`;
    case "threshold":
      return `when ${limitsInWords(when)}${when.for ? ` for ${durationInWords(when.for)}` : ""}`;
    case "interval":
      return `every ${durationInWords(when.seconds).replace(/^1 /, "")}`;
    case "boot":
      return "when the device starts";
    case "link":
      return `when ${conditionInWords(when)}`;
  }
}

function conditionInWords(test: Condition): string {
  if (test.type === "state") return limitsInWords(test);
  if (test.type === "link") return `${WORDS[test.link]} is ${WORDS[test.state]}`;
  return `it is from ${clockInWords(test.from)} to ${clockInWords(test.to)}${test.days ? onDays(test.days) : ""}`;
}

function actionInWords(action: Action): string {
  switch (action.type) {
    case "set": {
      const [{ name }, value] = [subjectAt(action.entity), valueInWords(action.entity, action.value)];
      if (/^(toggle|press|open|close|stop)$/.test(value)) return `${value} ${name}`;
      return /^(on|off)$/.test(value) ? `switch ${name} ${value}` : `set ${name} to ${value}`;
    }
    case "delay":
      return `wait ${durationInWords(action.seconds)}`;
    case "tone":
      return "beep";
    case "mqtt":
      return `publish on ${action.topic}`;
    case "udp":
      return `send to ${action.address}`;
    case "uart":
      return "write to the UART";
    case "http":
      // The rest of an address is often a secret.
      return `notify ${/\/\/([^/?]+)/.exec(action.url)?.[1] ?? "by web request"}`;
    case "event":
      return `send the event “${action.name}”`;
  }
}

export function summaryOf(rule: Rule): string {
  const conditions = rule.if.length > 0 ? `, if ${rule.if.map(conditionInWords).join(" and ")}` : "";
  return `${capital(triggerInWords(rule.when))}${conditions}: ${rule.then.map(actionInWords).join(", ")}`;
}
