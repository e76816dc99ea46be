/** ESPHome's own client, against the emulated ESPHome. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { ROOT } from "./support/cache.js";
import { request } from "./support/device.js";
import { eventually, Program } from "./support/program.js";

const UPLOAD = `
import pathlib, sys
from esphome import espota2
port, password, file = sys.argv[1:]
sys.exit(espota2.run_ota("127.0.0.1", int(port), password or None, pathlib.Path(file))[0])`;

interface Plug {
  readonly recovery: string;
  upload(file: string, password?: string): { status: number | null; stderr: string };
  /** What runs once a restart has had its time. */
  image(): Promise<string>;
}

async function startPlug(t: TestContext, ...options: string[]): Promise<Plug> {
  const data = mkdtempSync(join(tmpdir(), "wattlet-"));
  const flags = [
    "--port",
    "0",
    "--data",
    data,
    "--peer",
    "esphome",
    "--peer-option",
    "web=false",
    ...options,
  ];
  const sim = new Program();
  t.after(async () => {
    await sim.stop();
    rmSync(data, { recursive: true, force: true, maxRetries: 3 });
  });
  const [, bench, port] = await sim.start(
    [process.execPath, join(ROOT, "tools/wattlet.js"), "sim", ...flags],
    /^ready .*bench=(\S+).* ota=\S+:(\d+)/,
  );
  return {
    recovery: join(data, "images/wattlet-esp32-recovery.bin"),
    upload: (file, password = "") =>
      spawnSync(process.env.WATTLET_ESPHOME_PYTHON!, ["-c", UPLOAD, port!, password, file], {
        encoding: "utf8",
      }),
    async image() {
      return (await request<{ image: string }>(`${bench}/bench/advance`, "POST", { ms: 1500 })).image;
    },
  };
}

test("it uploads with no password, and a damaged file is refused", async (t) => {
  const plug = await startPlug(t);
  const damaged = readFileSync(plug.recovery);
  damaged[20_000]! ^= 1;
  writeFileSync(`${plug.recovery}.damaged`, damaged);
  assert.match(plug.upload(`${plug.recovery}.damaged`).stderr, /Finishing update failed/);
  assert.equal(await plug.image(), "peer");
  const { status, stderr } = plug.upload(plug.recovery);
  assert.equal(status, 0, stderr);
  await eventually(async () => assert.equal(await plug.image(), "recovery"));
});

for (const hash of ["sha256", "md5"])
  test(`it answers the ${hash} challenge, with the right password only`, async (t) => {
    const plug = await startPlug(t, "password=sesame", `otaAuth=${hash}`);
    assert.match(plug.upload(plug.recovery, "barley").stderr, /Authentication invalid/);
    assert.equal(await plug.image(), "peer");
    const { status, stderr } = plug.upload(plug.recovery, "sesame");
    assert.equal(status, 0, stderr);
    await eventually(async () => assert.equal(await plug.image(), "recovery"));
  });
