import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf, Refusal } from "../modules/core/data/errors.js";
import { parseJsonObject } from "../modules/core/data/json.js";
import { parsePasted } from "../modules/core/data/pasted-json.js";
import { IMAGE } from "../modules/firmware.js";
import type { Profile } from "../modules/profiles/profile.js";

/** Relative to where the user typed the command, which `npm start` changes. */
export function userPath(path: string): string {
  const viaNpmStart =
    process.env.npm_package_name === "wattlet" && process.env.npm_lifecycle_event === "start";
  return resolve((viaNpmStart && process.env.INIT_CWD) || ".", path);
}

export function readUserFile(path: string): Uint8Array {
  try {
    return readFileSync(userPath(path));
  } catch (error) {
    throw new Refusal(`cannot read ${path} (${messageOf(error)})`);
  }
}

/** A built-in profile's id, or a file. */
export function readProfile(nameOrFile: string): Profile {
  const isFile = /[./\\]/.test(nameOrFile) || existsSync(userPath(nameOrFile));
  return IMAGE.catalog.resolve(
    isFile ? parsePasted(readUserFile(nameOrFile), nameOrFile, parseJsonObject) : nameOrFile,
  );
}
