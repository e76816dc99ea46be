import { Command } from "commander";
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline/promises";
import { Refusal } from "../modules/core/data/errors.js";
import { flashBytesNeeded, imageName, parseChip } from "./images.js";
import { findOnPath } from "./programs.js";
import { readUserFile, userPath } from "./user-files.js";

const BAUD = "460800";
const MB = 2 ** 20;

interface Flags {
  chip: string;
  port?: string;
  image?: string;
  backup?: string | false;
}

function findPort(): string {
  const ports = fs.readdirSync("/dev").filter((name) => /^(ttyUSB|ttyACM|cu\.(usb|wchusb|SLAB))/.test(name));
  if (ports.length === 1) return `/dev/${ports[0]}`;
  if (ports.length > 1)
    throw new Refusal(`there are several serial ports (${ports.join(", ")}). Name one with --port.`);
  throw new Refusal("no serial port found. Plug in the USB adapter, or name the port with --port.");
}

function checkPort(port: string): void {
  if (!fs.existsSync(port))
    throw new Refusal(`there is no port ${port}. Plug in the USB adapter, and check --port.`);
  try {
    fs.accessSync(port, fs.constants.R_OK | fs.constants.W_OK);
  } catch {
    throw new Refusal(
      `no permission to use ${port}. Run: sudo usermod -aG dialout $USER, then log in again.`,
    );
  }
}

/** Returns the flash that it needs, in MB. */
function checkImage(path: string, chip: string): number {
  if (!fs.existsSync(userPath(path)))
    throw new Refusal(`there is no ${path}. Run: wattlet build --chip ${chip}`);
  const bytes = flashBytesNeeded(Buffer.from(readUserFile(path)));
  if (bytes === 0)
    throw new Refusal(`${path} is not a factory image. Use the file that ends in -factory.bin.`);
  return Math.ceil(bytes / MB);
}

/** esptool would write an image whose partitions reach past the flash, and the chip would not boot it. */
function checkFlashSize(flashId: string, neededMb: number): void {
  const [, size, unit] = /Detected flash size: (\d+)([KM])B/.exec(flashId) ?? [];
  if (!size) return console.log(`Could not read the size of the flash. This image needs ${neededMb} MB.`);
  const foundMb = Number(size) / (unit === "K" ? 1024 : 1);
  if (foundMb >= neededMb) return;
  const advice = foundMb < 4 ? "Wattlet needs at least 4 MB." : "Build it with --flash 4.";
  throw new Refusal(
    `the image needs ${neededMb} MB of flash and the board has ${size} ${unit}B, so nothing was written. ${advice}`,
  );
}

async function chooseBackup({ backup }: Flags, chip: string): Promise<string | undefined> {
  if (backup !== undefined) return backup || undefined;
  if (!process.stdin.isTTY)
    throw new Refusal("flashing erases the old firmware. Give --backup FILE or --no-backup.");
  const file = `backup-${chip}-${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}.bin`;
  const terminal = createInterface(process.stdin, process.stdout);
  const answer = await terminal.question(`Back up the old firmware to ${file} first? [Y/n] `);
  terminal.close();
  return /^\s*n/i.test(answer) ? undefined : file;
}

async function run(flags: Flags): Promise<void> {
  const chip = parseChip(flags.chip);
  const image = flags.image ?? join("build", imageName(chip, "factory"));
  const neededMb = checkImage(image, chip);
  const esptool = findOnPath("esptool", "esptool.py");
  if (!esptool)
    throw new Refusal("esptool is not on the path. Run: . $IDF_PATH/export.sh, or: pipx install esptool");
  const port = flags.port ?? findPort();
  checkPort(port);
  // Version 5 of esptool still takes these spellings, and version 4 no others.
  const connection = ["--chip", chip, "--port", port, "--baud", BAUD, "--after"];
  // It shows the progress.
  const call = (after: string, ...command: string[]): boolean =>
    spawnSync(esptool, [...connection, after, ...command], { stdio: "inherit" }).status === 0;
  const advice = "Check the wiring and the boot pin (docs/guides/install.md), and try again.";

  console.log("The device must be disconnected from the mains.");
  const backup = await chooseBackup(flags, chip);
  if (backup && fs.existsSync(userPath(backup)))
    throw new Refusal(`${backup} exists, and may be your only copy. Name another file.`);
  // No reset until the end: a board that was put in the bootloader by hand stays there for the write.
  checkFlashSize(String(spawnSync(esptool, [...connection, "no_reset", "flash_id"]).stdout), neededMb);
  if (backup) {
    if (!call("no_reset", "read_flash", "0", "ALL", userPath(backup)))
      throw new Refusal(`the backup failed, so nothing was written. ${advice}`);
    console.log(`The old firmware is in ${backup}.`);
  }
  if (!call("hard_reset", "write_flash", "--erase-all", "0", userPath(image)))
    throw new Refusal(`flashing failed. ${advice}`);
  console.log("Done. Remove the wires and close the case before you plug it in.");
}

export function flashCommand(): Command {
  return new Command("flash")
    .description("erase a device and write the factory image, with esptool. Never while it is on the mains")
    .requiredOption("--chip <esp32|esp32c3>", "the device's chip")
    .option("--port <path>", "the serial port (default: the only one there is)")
    .option("--image <file>", "the factory image (default: the one in build/)")
    .option("--backup <file>", "save the old firmware here first (default: ask)")
    .option("--no-backup", "do not save it")
    .action(run);
}
