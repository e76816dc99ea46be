/** What the steps share. */
import { Refusal } from "../../modules/core/data/errors.js";
import { poll, type Operator } from "../remote/operator.js";
import type { Wattlet } from "../remote/wattlet.js";
import type { RelayChoice } from "./hazards.js";
import { glance, type Glance, type Snapshot } from "./snapshot.js";

/** For a restart, and a join that takes a second try. */
export const RETURN_MS = 45_000;

/** All of its text goes into the report, so what the device said must pass through `words.ts`. */
export interface Findings {
  readonly figures: string[];
  /** Any of these fails the step. */
  readonly problems: string[];
}

export interface Step {
  readonly name: string;
  readonly expected: string;
  /** It also runs after Ctrl-C. */
  readonly always?: true;
  /** Returns why, if it is skipped. */
  run(check: Check, findings: Findings): Promise<string | void>;
}

/** What the owner has agreed to, or why a step is left out. */
export interface Plan {
  readonly relay: RelayChoice | string;
  readonly restart: true | string;
}

export interface Check {
  readonly operator: Operator;
  readonly device: Wattlet;
  readonly first: Snapshot;
  readonly plan: Plan;
  readonly stop: AbortSignal;
  /** The device has restarted or left requests unanswered, so what is switched might not be put back. */
  unsteady?: true;
  /** The free memory before the load, and the uptime after it. */
  freeBefore?: number;
  loadedAt?: number;
  restartSent?: true;
  /** Around that restart, if the device came back from it. */
  restarted?: { readonly before: Snapshot; readonly after: Snapshot };
}

export const STOPPED = "the check was stopped";
export const UNSTEADY = "the device has restarted by itself, or left requests unanswered";

/** Looks until the device answers as `wanted`. While it starts, any refusal may be passing. */
export function waitFor(
  { operator, device, first }: Check,
  ms: number,
  wanted: (now: Glance) => boolean = () => true,
): Promise<Glance | undefined> {
  return poll(operator, ms, async () => {
    const now = await unlessRefused(glance(device, first.info.id));
    return now && wanted(now) && now;
  });
}

export async function unlessRefused<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

export async function timed({ operator }: Check, work: () => Promise<unknown>): Promise<number> {
  const start = operator.now();
  await work();
  return operator.now() - start;
}
