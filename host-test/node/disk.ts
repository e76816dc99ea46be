import * as fs from "node:fs";
import { join } from "node:path";
import { messageOf, Refusal } from "../../modules/core/data/errors.js";
import type { Disk } from "../board/storage.js";

/** Keeps the virtual flash in a folder. Every write goes straight through, so a kill is like a power cut. */
export function openDisk(folder: string): Disk {
  const descriptors = new Map<string, number>();
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
  } catch (error) {
    throw new Refusal(`--data: cannot use ${folder} as a folder (${messageOf(error)})`);
  }
  return {
    names: () => fs.readdirSync(folder).filter((name) => !name.endsWith(".new")),
    load(name) {
      const path = join(folder, name);
      return fs.existsSync(path) ? Uint8Array.from(fs.readFileSync(path)) : undefined;
    },
    replace(name, bytes) {
      const path = join(folder, name);
      if (!bytes) return fs.rmSync(path, { force: true });
      fs.writeFileSync(`${path}.new`, bytes, { mode: 0o600 });
      fs.renameSync(`${path}.new`, path);
    },
    patch(name, offset, bytes) {
      if (!descriptors.has(name)) descriptors.set(name, fs.openSync(join(folder, name), "r+"));
      fs.writeSync(descriptors.get(name)!, bytes, 0, bytes.length, offset);
    },
  };
}
