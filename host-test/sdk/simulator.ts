/** Builds the guest for the SDK's Linux simulator, and runs it. */
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { Refusal } from "../../modules/core/data/errors.js";
import { PARTS } from "../../modules/parts.js";
import { findOnPath } from "../../tools/programs.js";
import { PROJECT } from "../../tools/project.js";
import type { Recipe } from "../../tools/sdk-inputs.js";
import { mcconfig, sdkTools } from "../../tools/sdk.js";
import type { GuestSetup } from "./guest/setup.js";

export const GUEST: Recipe = {
  manifest: "host-test/sdk/guest/manifest.json",
  entry: "host-test/sdk/guest/entry.js",
  parts: PARTS,
};
const OUTPUT = join(PROJECT, "build/sdk");
const LIBRARY = join(OUTPUT, "bin/lin/mc/release/wattlet-sim/mc.so");

/** A Refusal ends the process with its message. */
export async function orExit(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    console.error(error.message);
    process.exit(1);
  }
}

/** Builds, and starts an X server for the simulator's window. */
export async function prepareSimulator(manifest = GUEST.manifest): Promise<void> {
  await orExit(async () => {
    if (!findOnPath("Xvfb"))
      throw new Refusal("the SDK's simulator needs Xvfb. Run: sudo apt-get install xvfb");
    await mcconfig({ ...GUEST, manifest }, "lin", OUTPUT);
  });
  const server = spawn("Xvfb", ["-displayfd", "1", "-nolisten", "tcp", "-noreset"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  process.on("exit", () => server.kill());
  process.env.DISPLAY = `:${(await once(createInterface(server.stdout), "line"))[0]}`;
  server.stdout.destroy();
  server.unref();
}

/** Resolves, to what stops it, once the guest serves. */
export function startGuest(setup: GuestSetup, print: (line: string) => void): Promise<() => void> {
  // The simulator runs a copy of the library from its config folder, where another run would overwrite it.
  const config = mkdtempSync(join(tmpdir(), "wattlet-"));
  // The SDK writes to sockets without MSG_NOSIGNAL.
  const child = spawn("sh", ["-c", 'trap "" PIPE; exec "$0" "$1"', join(sdkTools(), "mcsim"), LIBRARY], {
    env: {
      ...process.env,
      WATTLET_GUEST: JSON.stringify(setup),
      XDG_CONFIG_HOME: config,
      NO_AT_BRIDGE: "1",
      DBUS_SESSION_BUS_ADDRESS: "disabled:",
    },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const stop = (): void => {
    process.off("exit", stop);
    child.kill("SIGKILL");
    rmSync(config, { recursive: true, force: true });
  };
  process.on("exit", stop);
  return started(child, print).then(() => stop);
}

/** Resolves once the guest serves. `print` gets every other line of its output. */
export function started(child: ChildProcess, print: (line: string) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    child.on("exit", () => reject(new Error("the SDK's simulator has stopped")));
    createInterface(child.stdout as Readable).on("line", (line) =>
      line === "started" ? resolve() : print(line),
    );
  });
}
