/** Runs a guest's scenarios on a compiled program, each in a process of its own. */
import { buildSync } from "esbuild";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { cached, compile, missingFor, type Program } from "./compile.js";

/** Only ends a hang. */
const GIVE_UP_MS = 300_000;

/** Answers the guest's `ask`. Both are JSON values. */
export type Answer = (question: unknown) => unknown;

/** `alias` gives the files that the SDK's module names stand for. Returns the script's path. */
export function bundle(entry: string, alias: Record<string, string> = {}): string {
  const options = { bundle: true, write: false, target: "es2022", alias } as const;
  const script = `"use strict";${buildSync({ entryPoints: [entry], ...options }).outputFiles[0]!.text}`;
  return cached("guest.js", [script], (path) => writeFileSync(path, script));
}

/** Rejects with the program's report if the guest throws, or a sanitizer finds a fault or a leak. */
export async function run(program: string, script: string, scenario: string, answer?: Answer): Promise<void> {
  const child = spawn(program, [script, scenario], { timeout: GIVE_UP_MS });
  const closed = once(child, "close");
  let report = "";
  child.stderr.on("data", (text) => (report += text));
  child.stdin.on("error", (error) => (report += error.message));
  try {
    for await (const line of createInterface(child.stdout)) {
      // A library may print too.
      if (!line.startsWith("?")) report += `${line}\n`;
      else child.stdin.write(`${JSON.stringify((await answer?.(JSON.parse(line.slice(1)))) ?? null)}\n`);
    }
  } catch (error) {
    child.kill();
    throw error;
  }
  const [status, signal] = (await closed) as [number | null, string | null];
  if (status !== 0) throw new Error(report || `the program ended with ${signal ?? status}`);
}

/** Makes a test of each scenario that the guest gives to `play`. */
export function testScenarios(title: string, program: Program, script: () => string, answer?: Answer): void {
  void test(title, { skip: missingFor(program) }, async (context) => {
    const paths = [compile(program), script()] as const;
    let names: string[] = [];
    await run(...paths, "", (list) => void (names = list as string[]));
    for (const name of names) await context.test(name, () => run(...paths, name, answer));
  });
}
