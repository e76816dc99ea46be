import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { packageImages, partition } from "../../tools/images.js";
import { PARTITION_BYTES } from "../board/storage.js";
import { scratchFolder } from "./support/common.js";
import { CLI } from "./support/device.js";

/** One entry, from 1 MB to the end of the flash. */
function tableFor(megabytes) {
  const entry = Buffer.alloc(32);
  entry.writeUInt16LE(0x50aa);
  entry.writeUInt32LE(2 ** 20, 4);
  entry.writeUInt32LE((megabytes - 1) * 2 ** 20, 8);
  return entry;
}

/** A folder with made-up build products, and a stand-in for esptool that notes how it was called. */
function workshop(t) {
  const folder = scratchFolder(t);
  const write = (name, content, mode) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { mode });
  };
  write("built/bootloader.bin", "BOOT");
  write("built/partition-table.bin", tableFor(4));
  write("built/xs_esp32.bin", "APP");
  write("tty", "");
  const run = (flags, env = {}) =>
    spawnSync(process.execPath, [CLI, ...flags], {
      cwd: folder,
      encoding: "utf8",
      env: { PATH: join(folder, "bin"), ...env },
    });
  const pack = (chip) => packageImages(chip, join(folder, "built"), join(folder, "build"));
  return { folder, write, run, pack };
}

test("the factory image has each part where its chip looks for it", (t) => {
  const { pack } = workshop(t);
  const [classic] = pack("esp32").map((path) => readFileSync(path));
  const [c3, ota, manifest] = pack("esp32c3").map((path) => readFileSync(path));
  assert.deepEqual([classic.indexOf("BOOT"), c3.indexOf("BOOT"), c3.indexOf("APP")], [0x1000, 0, 0x20000]);
  assert.ok(c3.subarray(0x8020, 0x20000).every((byte) => byte === 0xff));
  assert.equal(String(ota), "APP");
  assert.deepEqual(JSON.parse(manifest).builds, [
    { chipFamily: "ESP32", parts: [{ path: "wattlet-esp32-factory.bin", offset: 0 }] },
    { chipFamily: "ESP32-C3", parts: [{ path: "wattlet-esp32c3-factory.bin", offset: 0 }] },
  ]);
});

test("the virtual flash has the real partitions' sizes, and firmware that is too large is refused", (t) => {
  for (const [name, size] of Object.entries(PARTITION_BYTES)) assert.equal(partition(name).size, size);
  const { write, pack } = workshop(t);
  write("built/xs_esp32.bin", Buffer.alloc(partition("ota_1").size + 1));
  assert.throws(() => pack("esp32"), /and its slot/);
});

test("build says what is missing and what to do", (t) => {
  const { folder, write, run } = workshop(t);
  const build = (env, chip = "ESP32-C3") => run(["build", "--chip", chip], env).stderr;
  assert.match(build({}, "esp8266"), /--chip: must be one of esp32, esp32c3/);
  assert.match(build({}), /MODDABLE is not set. Install/);
  assert.match(build({ MODDABLE: folder }), /not a Moddable SDK/);
  write("tools/VERSION", "8.2.3");
  assert.match(build({ MODDABLE: folder }), /tools are not built. Run make/);
  for (const system of ["lin", "mac"]) write(`build/bin/${system}/release/mcconfig`, "");
  assert.match(build({ MODDABLE: folder }), /export.sh/);
});

test("flash backs up first, and writes nothing if that fails", (t) => {
  const { folder, write, run, pack } = workshop(t);
  const calls = join(folder, "calls");
  const flash = (flags, env) => run(["flash", "--chip", "esp32", "--port", "tty", ...flags], env);
  assert.match(flash([]).stderr, /Run: wattlet build --chip esp32/);
  pack("esp32");
  assert.match(flash([]).stderr, /esptool is not on the path/);
  write("bin/esptool", `#!/bin/sh\necho "$@" >> ${calls}\nexit $FAIL\n`, 0o755);
  assert.match(flash(["--port", "nowhere"]).stderr, /there is no port nowhere/);
  assert.match(flash(["--image", "build/wattlet-esp32-ota.bin"]).stderr, /not a factory image/);
  assert.match(flash([]).stderr, /--backup FILE or --no-backup/);
  assert.match(flash(["--backup", "tty"]).stderr, /may be your only copy/);
  assert.ok(!existsSync(calls));

  assert.match(flash(["--backup", "old.bin"], { FAIL: "2" }).stderr, /backup failed, so nothing was written/);
  assert.equal(flash(["--backup", "old.bin"], { FAIL: "0" }).status, 0);
  const commands = String(readFileSync(calls)).match(/\w+_flash/g);
  assert.deepEqual(commands, ["read_flash", "read_flash", "write_flash"]);
});

test("flash erases no board whose flash is too small for the image", (t) => {
  const { folder, write, run, pack } = workshop(t);
  write("bin/esptool", '#!/bin/sh\necho "$@" >> calls\necho "Detected flash size: $SIZE"\n', 0o755);
  const flash = (megabytes, SIZE) => {
    write("built/partition-table.bin", tableFor(megabytes));
    write("calls", "");
    pack("esp32");
    const { stdout, stderr } = run(["flash", "--chip", "esp32", "--port", "tty", "--no-backup"], { SIZE });
    const written = String(readFileSync(join(folder, "calls"))).includes("write_flash");
    return `${written ? "written" : "untouched"}: ${stdout}${stderr}`;
  };
  assert.match(flash(8, "4MB"), /^untouched.*needs 8 MB of flash and the board has 4 MB.*--flash 4/s);
  assert.match(flash(4, "512KB"), /^untouched.*at least 4 MB/s);
  assert.match(flash(8, "8MB"), /^written/);
  assert.match(flash(4, "16MB"), /^written/);
  assert.match(flash(8, "Unknown"), /^written.*Could not read the size/s);
});
