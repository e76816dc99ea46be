/** A device's whole flash, with what the device said of it, in one gzipped JSON file. */
import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { startRig } from "./rig.js";

export function memoryDisk(files = new Map()) {
  return {
    files,
    load: (name) => files.get(name)?.slice(),
    replace: (name, bytes) => (bytes ? files.set(name, bytes.slice()) : files.delete(name)),
    names: () => [...files.keys()],
    patch: (name, offset, bytes) => files.get(name).set(bytes, offset),
  };
}

/** Boots from the files, as after a power cut. */
export function bootFrom(files) {
  const decoded = Object.entries(files).map(([name, text]) => [
    name,
    Uint8Array.from(Buffer.from(text, "base64")),
  ]);
  const rig = startRig({ profile: null, disk: memoryDisk(new Map(decoded)) });
  // The day's total follows the date by up to a second.
  rig.advance(1000);
  return rig;
}

export function readImage(path) {
  return JSON.parse(gunzipSync(readFileSync(path)));
}

/** For the first release of each new format: `routes` and the entities `ids` are what must stay as they are. */
export function writeImage(path, disk, routes, ids) {
  const files = Object.fromEntries(
    [...disk.files].map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64")]),
  );
  const rig = bootFrom(files);
  const answers = Object.fromEntries(routes.map((route) => [route, rig.ok("GET", route)]));
  answers["/state"] = Object.fromEntries(ids.map((id) => [id, rig.state()[id]]));
  writeFileSync(path, gzipSync(JSON.stringify({ files, answers })), { flag: "wx" });
}
