/** The person at the command, and the time that passes for them. */
import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { Refusal } from "../../modules/core/data/errors.js";
import type { Progress } from "./http.js";

export interface Operator {
  say(line: string): void;
  progress(what: string): Progress;
  /** Absent with no terminal. */
  readonly ask?: (question: string, hidden?: boolean) => Promise<string>;
  now(): number;
  sleep(ms: number): Promise<void>;
}

const POLL_MS = 500;
const BAR_WIDTH = 30;
/** Time enough for a restart, and for a join that takes a few tries. */
export const RESTART_MS = 120_000;

async function askAtTerminal(question: string, hidden = false): Promise<string> {
  const output = hidden ? new Writable({ write: (_text, _encoding, done) => done() }) : process.stdout;
  const lines = createInterface({ input: process.stdin, output, terminal: true });
  if (hidden) process.stdout.write(question);
  try {
    return await lines.question(question);
  } catch {
    throw new Refusal("stopped at the question");
  } finally {
    lines.close();
    if (hidden) process.stdout.write("\n");
  }
}

export function terminalOperator(): Operator {
  const { stdin, stdout } = process;
  let barIsOpen = false;
  const endBar = (): void => {
    if (barIsOpen) stdout.write("\n");
    barIsOpen = false;
  };
  process.once("exit", endBar);
  return {
    say(line): void {
      endBar();
      console.log(line);
    },
    progress(what): Progress {
      let shown = -1;
      return (fraction) => {
        const percent = stdout.isTTY ? Math.floor(fraction * 100) : Math.floor(fraction * 4) * 25;
        if (percent === shown) return;
        shown = percent;
        if (!stdout.isTTY) return console.log(`${what}: ${percent}%`);
        stdout.write(`\r${what} [${"#".repeat(fraction * BAR_WIDTH).padEnd(BAR_WIDTH)}] ${percent}%`);
        barIsOpen = true;
        if (percent === 100) endBar();
      };
    },
    ask: stdin.isTTY ? askAtTerminal : undefined,
    now: () => performance.now(),
    sleep,
  };
}

/** Looks until something is found. Undefined if the time runs out. */
export async function poll<T>(
  operator: Operator,
  ms: number,
  look: () => Promise<T | undefined | false>,
): Promise<T | undefined> {
  for (const end = operator.now() + ms; ; await operator.sleep(POLL_MS)) {
    const found = await look();
    if (found !== undefined && found !== false) return found;
    if (operator.now() >= end) return undefined;
  }
}

export async function agrees({ ask }: Operator, question: string): Promise<boolean> {
  return /^\s*y(es)?\s*$/i.test((await ask?.(`${question} [y/N] `)) ?? "");
}

/** Returns only if the user agrees. */
export async function getConsent(operator: Operator, question: string, given?: boolean): Promise<void> {
  if (given) return;
  if (!operator.ask)
    throw new Refusal("there is no terminal to ask at, so nothing was changed. Give --yes to go ahead.");
  if (!(await agrees(operator, question))) throw new Refusal("nothing was changed.");
}
