import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { describeBuild } from "../../tools/build-report.js";
import { emptyIfOutdated } from "../../tools/esp-idf.js";
import { chooseTable, packageImages } from "../../tools/images.js";
import { parseFlashSize, parseLayout, Table } from "../../tools/layouts.js";
import { chooseParts } from "../../tools/parts.js";
import { FIRMWARE, RECOVERY } from "../../tools/sdk-inputs.js";
import { sdkconfigFor } from "../../tools/sdkconfig.js";
import { LAYOUT_NAMES, tableOf } from "../board/flash/layouts.js";
import { scratchFolder } from "./support/common.js";
import { CLI } from "./support/device.js";
import { memoryDisk } from "./support/flash-image.js";
import { startRig } from "./support/rig.js";

const KB = 1024;
const PROGRAMS = {
  bootloader: Buffer.from("BOOT"),
  main: Buffer.from("APP"),
  recovery: Buffer.from("RESCUE"),
};

/** A folder with made-up images, and a stand-in for esptool that notes how it was called. */
function workshop(t) {
  const folder = scratchFolder(t);
  const write = (name, content, mode) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { mode });
  };
  write("tty", "");
  const run = (flags, env = {}) =>
    spawnSync(process.execPath, [CLI, ...flags], {
      cwd: folder,
      encoding: "utf8",
      env: { PATH: join(folder, "bin"), ...env },
    });
  const pack = (chip, table = new Table("twin", 4)) =>
    packageImages(chip, table, PROGRAMS, join(folder, "build"));
  return { folder, write, run, pack };
}

test("the factory image has each part where its chip looks for it", (t) => {
  const { pack } = workshop(t);
  const [classic] = pack("esp32").map((path) => readFileSync(path));
  const [c3, ota, manifest] = pack("esp32c3").map((path) => readFileSync(path));
  assert.deepEqual([classic.indexOf("BOOT"), c3.indexOf("BOOT"), c3.indexOf("APP")], [0x1000, 0, 0x20000]);
  assert.ok(c3.subarray(0x9000, 0x1e000).every((byte) => byte === 0xff));
  assert.equal(String(ota), "APP");
  assert.deepEqual(
    JSON.parse(manifest).builds.map(({ chipFamily }) => chipFamily),
    ["ESP32", "ESP32-C3"],
  );
  const [large, , recovery] = pack("esp32c3", new Table("recovery", 4)).map((path) => readFileSync(path));
  assert.deepEqual(
    [large.indexOf("APP"), large.indexOf("RESCUE"), String(recovery)],
    [0x10000, 0x250000, "RESCUE"],
  );
});

test("Web Tools writes what the factory image has, and no block of the stored data", (t) => {
  const { folder, pack } = workshop(t);
  for (const table of [new Table("twin", 4), new Table("twin", 8), new Table("recovery", 4)]) {
    const paths = pack("esp32", table);
    const [{ parts }] = JSON.parse(readFileSync(paths.at(-1))).builds;
    const factory = readFileSync(paths[0]);
    const written = Buffer.alloc(factory.length, 0xff);
    for (const { path, offset } of parts) {
      const end = offset + readFileSync(join(folder, "build", path)).copy(written, offset);
      for (const data of ["nvs", "journal", "history"].map((label) => table.find(label)))
        assert.ok(end <= data.offset || offset >= data.offset + data.size, `${path} in ${data.label}`);
    }
    assert.ok(written.equals(factory));
  }
});

test("the virtual board has the real tables, and its bootloader starts the firmware from a factory image", (t) => {
  const { pack } = workshop(t);
  for (const layout of LAYOUT_NAMES) {
    const table = new Table(layout, 4);
    assert.deepEqual(tableOf(layout), table.entries);
    const factory = Uint8Array.from(readFileSync(pack("esp32", table)[0]));
    const { offset, size } = table.find("otadata");
    const disk = memoryDisk();
    startRig({ disk, layout });
    disk.replace("partition-table.bin", factory.subarray(0x8000, 0x8c00));
    disk.replace("otadata.bin", factory.subarray(offset, offset + size));
    const rig = startRig({ disk, profile: null });
    assert.deepEqual(
      [rig.ok("GET", "/info").layout, rig.device.boots, rig.state().last_update],
      [layout, 1, "never"],
    );
  }
});

test("the tables are as released, and close with their MD5", () => {
  const rows = (table) =>
    table.entries.map(({ label, offset, size }) => `${label} ${offset.toString(16)} ${size / KB}`);
  const counters = ["journal 380000 128", "history 3a0000 384"];
  const start = ["nvs 9000 84", "otadata 1e000 8"];
  assert.deepEqual(rows(new Table("twin", 4)), [
    ...start,
    "ota_0 20000 1728",
    "ota_1 1d0000 1728",
    ...counters,
  ]);
  assert.deepEqual(rows(new Table("twin", 8)), [
    ...[...start, "ota_0 20000 3584", "ota_1 3a0000 3584"],
    ...["journal 720000 128", "history 740000 384"],
  ]);
  assert.deepEqual(rows(new Table("recovery", 4)), [
    ...[
      "peer 9000 20",
      "otadata e000 8",
      "ota_1 10000 2304",
      "ota_0 250000 1088",
      "nvs 360000 96",
      "xs 378000 32",
    ],
    ...counters,
  ]);
  const bytes = new Table("twin", 4).toBytes();
  const md5 = createHash("md5").update(bytes.subarray(0, 192)).digest("hex");
  assert.equal(bytes.subarray(192, 226).toString("hex"), `ebeb${"ff".repeat(14)}${md5}ffff`);
});

test("a build is twin if it fits and recovery if not, and says what would help if neither does", () => {
  const layoutFor = (bytes, flash, wanted) =>
    chooseTable(bytes, flash, chooseParts({ without: ["ble"] }), wanted).layout;
  assert.deepEqual(
    [
      layoutFor(1728 * KB, 4),
      layoutFor(1728 * KB + 1, 4),
      layoutFor(3000 * KB, 8),
      layoutFor(KB, 4, "recovery"),
    ],
    ["twin", "recovery", "twin", "recovery"],
  );
  assert.throws(() => layoutFor(1900 * KB, 4, "twin"), /its slot 1769472. It fits with --layout recovery/);
  assert.throws(
    () => layoutFor(2304 * KB + 1, 4),
    /its slot 2359296. Leave .*--without \((?!.*ble).*tls, .*--flash 8/,
  );
  assert.deepEqual([parseLayout(" Recovery"), parseFlashSize("8MB")], ["recovery", 8]);
  assert.throws(() => parseLayout("factory"), /--layout: must be one of twin, recovery/);
  assert.throws(() => parseFlashSize("16"), /--flash: must be one of 4, 8/);
});

test("a build reports its layout, and flash and RAM against their limits", () => {
  const map = "dram0_0_seg  0x3fc80000  0x0004e710  rw\n   0x3fc98000   _bss_end = ABSOLUTE (.)\n";
  const main = { image: Buffer.alloc(1900 * KB), map };
  const text = describeBuild("esp32c3", new Table("recovery", 4), main, Buffer.alloc(900 * KB)).join("\n");
  assert.match(text, /^Layout: recovery.*too large for the twin layout/s);
  assert.match(text, /Firmware +1,945,600 of 2,359,296 bytes \(82 %\)/);
  assert.match(text, /Recovery image +921,600 of 1,114,112/);
  assert.match(text, /Static RAM +98,304 of +97,000 bytes \(101 %, TOO MUCH\)/);
});

test("each image gets its own options, once each", () => {
  const options = (recipe) => sdkconfigFor({ ...FIRMWARE, chip: "esp32c3", ...recipe });
  assert.match(options({}), /^CONFIG_BT_ENABLED=y/m);
  assert.doesNotMatch(options({ parts: chooseParts({ without: ["ble"] }) }), /CONFIG_BT_/);
  assert.match(options({ flash: 8 }), /FLASHSIZE_8MB=y/);
  assert.match(options({ chip: "esp32" }), /SKIP_VALIDATE_ALWAYS=n/);
  assert.match(options(RECOVERY), /APP_PROJECT_VER="Wattlet recovery \d/);
  assert.deepEqual(options({ console: true }).match(/ERR_TO_NAME_LOOKUP.*/g), ["ERR_TO_NAME_LOOKUP=y"]);
});

test("a build keeps its objects only while what they were made with stays the same", (t) => {
  const work = join(scratchFolder(t), "work");
  const keeps = (options) => {
    emptyIfOutdated(work, options);
    const kept = existsSync(join(work, "old.o"));
    writeFileSync(join(work, "old.o"), "");
    return kept;
  };
  assert.deepEqual([keeps("A=y"), keeps("A=y"), keeps("A=n")], [false, true, false]);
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
  write("bin/idf.py", "", 0o755);
  write(
    "tools/cmake/version.cmake",
    "set(IDF_VERSION_MAJOR 6)\nset(IDF_VERSION_MINOR 0)\nset(IDF_VERSION_PATCH 1)",
  );
  assert.match(
    build({ MODDABLE: folder, IDF_PATH: folder }),
    /this is ESP-IDF v6.0.1. Install ESP-IDF v6.0.2/,
  );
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
    write("calls", "");
    pack("esp32", new Table("twin", megabytes));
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
