/** The licences that must go with a build folder. THIRD-PARTY.md says what each is for. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { PROJECT } from "./project.js";

/** Paths by the name that each text gets. Of a C file, only the comments with a copyright are taken. */
type Texts = Readonly<Record<string, string>>;

const OF_THE_SDK: Texts = {
  "gpl-3.0": "licenses/gpl-3.0.txt",
  "lgpl-3.0": "licenses/lgpl-3.0.txt",
  xs: "licenses/NOTICE",
  "xs-dtoa": "xs/sources/xsdtoa.c",
  "xs-pow": "build/devices/esp32/lib/pow/e_pow.c",
  "xs-text": "modules/data/text/decoder/textdecoder.c",
};

const OF_ESP_IDF: Texts = {
  "apache-2.0": "LICENSE",
  "esp-idf": "docs/en/COPYRIGHT.rst",
  freertos: "components/freertos/FreeRTOS-Kernel/LICENSE.md",
  lwip: "components/lwip/lwip/COPYING",
  mbedtls: "components/mbedtls/mbedtls/LICENSE",
  newlib: "components/esp_libc/COPYING.NEWLIB",
  nimble: "components/bt/host/nimble/nimble/NOTICE",
  tinycrypt: "components/bt/common/tinycrypt/LICENSE",
  tlsf: "components/heap/tlsf/tlsf.c",
  ubsan: "components/esp_system/ubsan.c",
  wpa_supplicant: "components/wpa_supplicant/README",
};

/** In the web app, and in ESP Web Tools under other terms than its own. */
const OF_PACKAGES: Texts = {
  preact: "preact/LICENSE",
  "noble-hashes": "@noble/hashes/LICENSE",
  lit: "lit/LICENSE",
  pako: "pako/LICENSE",
  "atob-lite": "atob-lite/LICENSE.md",
};

/** A package's `exports` hide its licence from `resolve`. */
function packageFolders(): string[] {
  const ours = createRequire(import.meta.url);
  const webTools = createRequire(ours.resolve("esp-web-tools/package.json"));
  return [ours, webTools].flatMap(({ resolve }) => resolve.paths("preact") ?? []);
}

function noticeIn(file: string): string {
  const text = readFileSync(file, "utf8");
  if (!file.endsWith(".c")) return text;
  const comments = text.match(/\/\*[^]*?\*\/|(?:^\/\/.*\r?\n)+/gm) ?? [];
  return `${comments.filter((comment) => /copyright/i.test(comment)).join("\n\n")}\n`;
}

/** Returns the paths of the texts that it did not find, as another release of the SDK may have moved one. */
export function writeNotices(out: string, sdk: string, espIdf: string): string[] {
  const folder = join(out, "licenses");
  mkdirSync(folder, { recursive: true });
  for (const name of ["LICENSE", "THIRD-PARTY.md"])
    writeFileSync(join(out, name), readFileSync(join(PROJECT, name)));
  const missing: string[] = [];
  function copy(texts: Texts, roots: readonly string[]): void {
    for (const [name, path] of Object.entries(texts)) {
      const file = roots.map((root) => join(root, path)).find(existsSync);
      if (file) writeFileSync(join(folder, `${name}.txt`), noticeIn(file));
      else missing.push(join(roots[0]!, path));
    }
  }
  copy(OF_THE_SDK, [sdk]);
  copy(OF_ESP_IDF, [espIdf]);
  copy(OF_PACKAGES, packageFolders());
  return missing;
}
