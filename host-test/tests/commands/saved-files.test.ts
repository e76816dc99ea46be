/** Files that the commands read, as editors, shells and browsers save them. */
import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadExtensions } from "../../../tools/extensions.js";
import { Backups } from "../../../tools/move/saved.js";
import { readBuiltImage } from "../../../tools/remote/built-images.js";
import { publicKeyText, readSigningKey } from "../../../tools/signing.js";
import { importBoard } from "../../../tools/user-files.js";
import { writeImages } from "../../node/virtual-images.js";
import { scratchFolder } from "../support/common.js";

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

function saver(t) {
  const folder = scratchFolder(t);
  return (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
}

test("a signing key is read however its lines were saved", (t) => {
  const save = saver(t);
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: "prime256v1" });
  const pem = privateKey.export({ type: "sec1", format: "pem" });
  for (const saved of [
    ...["\r", "\r\n", " ", "\\n", "\n    "].map((end) => pem.replaceAll("\n", end)),
    utf16(pem).swap16(),
    `KEY="${pem}"`,
  ])
    assert.equal(publicKeyText(readSigningKey(save("key.pem", saved))), publicKeyText(privateKey));
  const locked = privateKey.export({
    type: "sec1",
    format: "pem",
    cipher: "aes-128-cbc",
    passphrase: "abcd",
  });
  assert.throws(() => readSigningKey(save("key.pem", locked)), /has a passphrase/);
});

test("an extension's text is kept, or its encoding is named", async (t) => {
  const save = saver(t);
  const run = async (name, content) => (await loadExtensions([save(name, content)]))[0]();
  const source = 'export default (): string => "21 °C";';
  assert.equal(await run("MY EXTENSION (1).TS", `\ufeff${source}`), "21 °C");
  assert.equal(await run("comment.ts", Buffer.from("// °C\nexport default () => 21;", "latin1")), 21);
  save("unit.ts", Buffer.from(source, "latin1"));
  for (const [content, culprit] of [
    [utf16(source), "main"],
    [Buffer.from(source, "latin1"), "main"],
    ['export { default } from "./unit";', "unit"],
  ])
    await assert.rejects(run("main.ts", content), new RegExp(`${culprit}.ts is not UTF-8`));
});

test("a name that was read from a code page comes with a warning", () => {
  const yaml = "esphome: {name: plug, friendly_name: Küche}\nesp32: {board: esp32dev}";
  const said = (bytes) => importBoard(bytes, "plug.yaml").warnings.join();
  assert.match(said(Buffer.from(yaml, "latin1")), /"Küche" may be garbled: save plug.yaml as UTF-8/);
  for (const bytes of [Buffer.from(yaml), utf16(yaml)]) assert.doesNotMatch(said(bytes), /garbled/);
});

test("firmware is read under a name that a browser gave it", (t) => {
  const folder = scratchFolder(t);
  writeImages(folder, "esp32", "recovery");
  const renamed = join(folder, "wattlet esp32 $& (1).BIN");
  copyFileSync(join(folder, "wattlet-esp32-ota.bin"), renamed);
  assert.deepEqual(readBuiltImage(renamed, "esp32").bytes, readBuiltImage(folder, "esp32").bytes);
});

test("a move file is read after an editor has saved it, and a damaged one stops only its own device's move", (t) => {
  const folder = scratchFolder(t);
  process.env.XDG_STATE_HOME = join(folder, "state");
  const backups = new Backups(folder);
  const [mac, address] = ["020000000001", { ip: "127.0.0.1", port: 80, label: "plug" }];
  const survey = { settings: { wifi: { ssid: "Café" } }, moment: { totals: [12.5], relays: [false] } };
  const move = { way: "in", stage: "agreed", mac, address, survey };
  const saved = backups.save(move);
  const text = readFileSync(saved.path, "utf8");
  const read = (content) => (writeFileSync(saved.path, content), backups.of(mac, address)[0].content);
  for (const content of [
    `\ufeff${text.replaceAll("\n", "\r\n")}`,
    utf16(text),
    `// kitchen\n${text.replace('"Café"', '"Café",')}`,
    text.replace("12.5", '"12,5"').replace("false", '"off"').replace("agreed", "Agreed"),
  ])
    assert.deepEqual(read(content), move);
  for (const [content, cause] of [
    [Buffer.from(text, "latin1"), /save it as UTF-8/],
    [text.slice(0, -9), /ends too soon/],
    [text.replace("12.5", '"n/a"'), /totals\[0\]: must be a number/],
    ["", /empty/],
  ]) {
    assert.throws(() => read(content), cause);
    assert.deepEqual(backups.of("020000000002", { ...address, label: "other" }), []);
  }
  writeFileSync(saved.path.replace(".json", " - Copy.json"), text);
  saved.note({ stage: "done" });
  assert.equal(backups.of(mac, address)[0].content.stage, "done");
});
