/** Which parts `wattlet build` takes. */
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PARTS } from "../../modules/parts.js";
import { chooseParts } from "../../tools/parts.js";
import { ROOT, scratchFolder } from "./support/common.js";
import { CLI } from "./support/device.js";

function missing(flags) {
  const chosen = chooseParts(flags);
  return PARTS.filter((part) => part.optional === "in" && !chosen.includes(part))
    .map(({ name }) => name)
    .sort();
}

test("names are read as people type them", () => {
  assert.deepEqual(missing({}), []);
  assert.deepEqual(missing({ without: ["TLS, ble", "tls"] }), ["ble", "tls"]);
  assert.deepEqual(missing({ with: ["Tuya"] }), []);
  const released = ["automation", "ble", "esphome", "fans", "tls", "tuya", "utility-meters"];
  assert.deepEqual(missing({ without: released }), released);
});

test("a required part, an unknown one, or one in both flags is refused", () => {
  assert.throws(() => chooseParts({ without: ["wifi"] }), /--without: must be one of .*ble, .*not "wifi"/);
  assert.throws(() => chooseParts({ with: ["wifi"] }), /--with: .*"wifi"/);
  assert.throws(() => chooseParts({ without: ["HTTP"] }), /--without: http is required/);
  assert.throws(() => chooseParts({ with: ["mqtt"] }), /--with: mqtt is required/);
  assert.throws(() => chooseParts({ with: ["ble"], without: ["tls,BLE"] }), /ble is named in both/);
});

test("an extension is refused without automation", () => {
  const flags = ["build", "--chip", "esp32", "--without", "automation", "--extension", "mine.ts"];
  const { status, stderr } = spawnSync(process.execPath, [CLI, ...flags], { encoding: "utf8" });
  assert.equal(status, 1);
  assert.match(stderr, /--extension: extensions need automation, which --without leaves out/);
});

const DOORBELL = `
  import { chime } from "../../platform/esp32/chime/chime.js";
  export const build = { platform: ["chime"], options: ["CONFIG_CHIME=y"], chipOptions: { esp32: ["CONFIG_GONG=y"] } };
  export default {
    name: "doorbell", kind: "feature", optional: "out",
    routes: [{ method: "GET", path: "/doorbell", start: () => ({ status: 200, body: chime() }) }],
  };`;

/** Writes the SDK's inputs with and without the part, and asks each image and the sources for its route. */
const PROBE = `
  import { Rig } from "./host-test/board/rig.js";
  import { nodeCrypto } from "./host-test/node/crypto.js";
  import { bundleFirmware } from "./tools/bundle.js";
  import { chooseParts } from "./tools/parts.js";
  import { FIRMWARE, writeSdkInputs } from "./tools/sdk-inputs.js";
  const ask = (start) => {
    const rig = new Rig({ crypto: nodeCrypto });
    rig.device.powerOn(start);
    rig.advance(10_000);
    return rig.request("GET", "/doorbell").text;
  };
  const answers = { sources: ask() };
  for (const [name, flags] of Object.entries({ usual: {}, added: { with: ["DoorBell"] } })) {
    const parts = chooseParts(flags);
    await writeSdkInputs({ ...FIRMWARE, chip: "esp32", parts }, name);
    const { code } = await bundleFirmware("modules/firmware.ts", parts);
    answers[name] = ask((await import("data:text/javascript;base64," + Buffer.from(code).toString("base64"))).startFirmware);
  }
  console.log(JSON.stringify(answers));`;

test("a new part that is out by default needs only its line in the list, and --with adds it", (t) => {
  const cwd = scratchFolder(t);
  const read = (file) => readFileSync(join(cwd, file), "utf8");
  for (const name of JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).files.concat(
    "package.json",
  ))
    if (name !== "docs" && !name.startsWith("!"))
      cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"));
  for (const folder of ["features/doorbell", "platform/esp32/chime"]) mkdirSync(join(cwd, "modules", folder));
  const files = {
    "modules/features/doorbell/part.ts": DOORBELL,
    "modules/platform/esp32/chime/chime.ts": 'export const chime = () => "ding dong";',
    "modules/platform/esp32/chime/wattlet-chime.c": "",
    "modules/parts.ts": `import doorbell from "./features/doorbell/part.js";\n${read("modules/parts.ts").replace("\n];", "doorbell];")}`,
    "probe.ts": PROBE,
  };
  for (const [file, text] of Object.entries(files)) writeFileSync(join(cwd, file), text);

  const answers = JSON.parse(
    execFileSync(process.execPath, ["--import", "./tools/register.js", "probe.ts"], { cwd }),
  );
  assert.equal(answers.sources, "ding dong");
  assert.equal(answers.added, "ding dong");
  assert.match(answers.usual, /built without doorbell/);
  const traces = {
    "bundle.js": /ding dong/,
    "manifest.json": /wattlet-chime/,
    "sdkconfig.defaults": /CHIME=y\nCONFIG_GONG=y/,
  };
  for (const [file, trace] of Object.entries(traces)) {
    assert.match(read(`added/generated/${file}`), trace);
    assert.doesNotMatch(read(`usual/generated/${file}`), trace);
  }
});
