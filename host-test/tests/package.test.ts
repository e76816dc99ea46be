import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { ROOT, scratchFolder } from "./support/common.js";

test("the package, unpacked elsewhere with only its dependencies, runs a device with an extension", async (t) => {
  const cwd = scratchFolder(t);
  const { version, dependencies, bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const installed = join(cwd, "node_modules/wattlet");
  mkdirSync(installed, { recursive: true });
  execFileSync("npm", ["pack", "--silent", "--offline", "--pack-destination", cwd], { cwd: ROOT });
  execFileSync("tar", ["-xzf", `wattlet-${version}.tgz`, "-C", installed, "--strip-components=1"], { cwd });
  const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();
  // A build hands the SDK files that no command imports: C, manifests and tables.
  for (const folder of ["drivers", "modules", "tools", "web"])
    assert.deepEqual(filesIn(join(installed, folder)), filesIn(join(ROOT, folder)));
  for (const name of ["main.ts", "recovery.ts", "manifest.json", "LICENSE", "THIRD-PARTY.md"])
    assert.ok(existsSync(join(installed, name)), name);
  assert.deepEqual(
    filesIn(installed).filter((name) => /\.test\.|soak/.test(name)),
    [],
  );
  for (const name of Object.keys(dependencies)) {
    mkdirSync(dirname(join(cwd, "node_modules", name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(cwd, "node_modules", name));
  }
  const command = join(installed, bin.wattlet);
  assert.equal(String(execFileSync(command, ["--version"], { cwd })).trim(), version);
  assert.match(String(execFileSync(command, ["sim", "--help"], { cwd })), /--profile/);

  const extension = "node_modules/wattlet/examples/extensions/number-from-text.ts";
  const child = spawn(command, ["sim", "--port", "0", "--extension", extension], {
    cwd,
    stdio: ["ignore", "pipe", "inherit"],
  });
  t.after(() => child.kill());
  let url;
  for await (const line of createInterface(child.stdout))
    if ((url = /^ready device=(\S+)/.exec(line)?.[1])) break;
  assert.equal((await (await fetch(`${url}/state`)).json()).typed, "");
  const page = await (await fetch(url)).text();
  assert.ok(page.includes("<script>") && !page.includes("React.createElement"));
});
