/** A schedule is the rules that each set one thing at a time of day, on the same days. */
import {
  isTimed,
  type Action,
  type Rule,
  type Timed,
} from "../../../modules/features/automation/rules/rule-schema.js";
import { optionFor, subjectAt, type Option, type Subject } from "./subjects.js";
import { DAYS, daysInWords } from "./summary.js";

export type Step<R = Rule> = R & {
  readonly when: Timed;
  readonly then: readonly [Extract<Action, { type: "set" }>];
};

/** Minutes since the device's midnight, today. */
export type SunMinutes = Partial<Record<"sunrise" | "sunset", number>>;

/** Stands in while the location or the date is unknown. */
export const USUAL_SUN: SunMinutes = { sunrise: 6 * 60, sunset: 18 * 60 };

export const DAY_MINUTES = 1440;
const WEEK_MINUTES = 7 * DAY_MINUTES;

/** The commands that leave it in a known state. */
export function statesOf({ options }: Subject): Option[] | undefined {
  return options?.filter(([value]) => value !== "toggle" && value !== "stop");
}

export function isStep<R extends Rule>(rule: R): rule is Step<R> {
  const { when, then } = rule;
  const [action] = then;
  if (!isTimed(when) || rule.if.length > 0) return false;
  if (then.length !== 1 || action?.type !== "set") return false;
  const subject = subjectAt(action.entity);
  const known = subject.numeric
    ? typeof action.value === "number"
    : optionFor(statesOf(subject), action.value);
  return !!(subject.scheduled && known);
}

/** It may lie outside the day. NaN where the sun does not rise or set. */
function minuteOf({ when }: Step, sun: SunMinutes): number {
  if (when.type === "sun") return (sun[when.event] ?? NaN) + (when.offset ?? 0);
  return parseInt(when.at) * 60 + parseInt(when.at.slice(3));
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  return [...new Set(items.map(keyOf))].map((key) => items.filter((item) => keyOf(item) === key));
}

export function schedulesOf<S extends Step>(steps: readonly S[], sun: SunMinutes): S[][] {
  const order = (step: S): number => minuteOf(step, { ...USUAL_SUN, ...sun });
  const sorted = [...steps].sort((a, b) => order(a) - order(b));
  return groupBy(sorted, ({ when, then }) => then[0].entity + daysInWords(when.days));
}

export interface Span {
  readonly from: number;
  readonly to: number;
  readonly value: unknown;
}

/** What the steps of one thing leave it at, through each day from Monday. The week begins as it ends. */
export function weekOf(steps: readonly Step[], sun: SunMinutes): Span[][] {
  const changes = steps
    .filter(({ enabled }) => enabled)
    .flatMap((step) =>
      (step.when.days ?? DAYS).map((day) => ({
        at: (DAYS.indexOf(day) * DAY_MINUTES + minuteOf(step, sun) + WEEK_MINUTES) % WEEK_MINUTES,
        value: step.then[0].value,
      })),
    )
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at);
  const spans = [{ at: 0, value: changes.at(-1)?.value }, ...changes];
  return DAYS.map((_, day) => {
    const clip = (at: number): number => Math.max(0, Math.min(DAY_MINUTES, at - day * DAY_MINUTES));
    return spans
      .map(({ at, value }, index) => ({
        from: clip(at),
        to: clip(spans[index + 1]?.at ?? WEEK_MINUTES),
        value,
      }))
      .filter(({ from, to, value }) => to > from && value !== undefined);
  });
}
