import assert from "node:assert/strict";
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

/** Only a failing test waits this long. It is above the longest pause between Home Assistant's reconnects. */
export const PATIENCE_MS = 1000 * Number(process.env.WATTLET_HA_PATIENCE ?? 180);
const START_MS = 600_000;
const POLL_MS = { least: 25, most: 500 };
/** Once one wait has failed, so has the run, and the waits that follow from it need not take as long. */
let patienceMs = PATIENCE_MS;

/** Retries until `check` stops throwing. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = performance.now() + patienceMs;
  for (let pause = POLL_MS.least; ; pause = Math.min(2 * pause, POLL_MS.most)) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) {
        patienceMs = Math.min(PATIENCE_MS, 20_000);
        throw error;
      }
    }
    await sleep(pause);
  }
}

/** A server's process, which may be started again. */
export class Program {
  /** The lines of all its runs. */
  readonly output: string[] = [];
  #child: ChildProcess | undefined;
  #closed: Promise<unknown> | undefined;

  /** Returns the match of the line with which it says that it serves. */
  async start([program, ...flags]: string[], ready: RegExp): Promise<RegExpExecArray> {
    assert.equal(this.#child, undefined, `${program} is running already`);
    const child = (this.#child = spawn(program!, flags, { stdio: ["ignore", "pipe", "pipe"] }));
    this.#closed = once(child, "close");
    const line = new Promise<RegExpExecArray>((resolve) => {
      for (const stream of [child.stdout, child.stderr])
        createInterface(stream).on("line", (text) => {
          const match = ready.exec(text);
          if (match) resolve(match);
          else this.output.push(text);
        });
    });
    const match = await Promise.race([
      line,
      this.#closed.then(() => null),
      sleep(START_MS, null, { ref: false }),
    ]);
    assert.ok(match, `${program} did not start:\n${this.output.join("\n")}`);
    return match;
  }

  async stop(signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
    this.#child?.kill(signal);
    await this.#closed;
    this.#child = undefined;
  }
}
