/** How each part is left out of an image. */
import { parseChoice } from "../modules/core/data/schema.js";
import type { Part } from "../modules/firmware/part.js";
import { PROJECT } from "./project.js";

export type { Part };

interface Removal {
  /** The modules, under modules/, through which the rest reaches the part. modules/without/ has the stand-ins. */
  readonly entries: readonly string[];
  /** What else the manifests name that only this part needs. */
  readonly files?: readonly string[];
  /** Its lines in sdkconfig.defaults. */
  readonly options?: RegExp;
}

const CRYPTO = `${PROJECT}/modules/platform/esp32/crypto`;

export const PARTS: Record<Part, Removal> = {
  ble: {
    entries: ["links/ble/link", "platform/esp32/ble"],
    files: [`${PROJECT}/modules/platform/esp32/wattlet-ble*`],
    options: /^CONFIG_BT_/,
  },
  tls: { entries: ["platform/esp32/crypto/tls/socket"], files: [`${CRYPTO}/tls/*`] },
  esphome: {
    entries: ["links/esphome/link", "links/esphome/about", "platform/esp32/crypto/noise"],
    files: [`${CRYPTO}/wattlet-noise`],
  },
  "utility-meters": {
    entries: ["features/utility/utility-meter", "platform/esp32/crypto/aes-gcm"],
    files: [`${CRYPTO}/wattlet-aes-gcm`],
  },
  tuya: { entries: ["features/tuya/tuya"] },
  fans: { entries: ["features/fan/start"] },
  automation: { entries: ["features/rules/rules", "features/extensions/host", "links/http/routes/rules"] },
};

/**
 * The lines of sdkconfig.defaults that are only there for these parts. Most are on by default, and PSA links every
 * algorithm that is on, so without the parts they have to be turned off.
 */
const ALGORITHMS: readonly (readonly [RegExp, readonly Part[]])[] = [
  [/^CONFIG_MBEDTLS_(KEY_EXCHANGE|PKCS1|X509_RSASSA|SHA384|SHA512|ECP_DP_SECP384R1)\w*=y/, ["tls"]],
  [/^CONFIG_MBEDTLS_(LARGE_KEY_SOFTWARE_MPI|HAVE_TIME_DATE|DYNAMIC_BUFFER)=y/, ["tls"]],
  [/^CONFIG_MBEDTLS_GCM_C=y/, ["tls", "utility-meters"]],
  [/^CONFIG_MBEDTLS_(CHACHA|ECP_DP_CURVE25519)\w*=y/, ["esphome"]],
];

/** The lines of sdkconfig.defaults, for an image without these parts. */
export function optionsWithout(lines: readonly string[], without: readonly Part[]): string[] {
  const unused = ALGORITHMS.filter(([, users]) => users.every((part) => without.includes(part)));
  return lines
    .filter((line) => !without.some((part) => PARTS[part].options?.test(line)))
    .map((line) => (unused.some(([option]) => option.test(line)) ? line.replace(/=y/, "=n") : line));
}

export const PART_NAMES = Object.keys(PARTS) as Part[];

/** Names may be parted by commas or spaces. Returns each once, in a fixed order. */
export function parseParts(words: readonly string[]): Part[] {
  const named = words
    .flatMap((word) => word.split(/[,\s]+/))
    .filter(Boolean)
    .map((name) => parseChoice(PART_NAMES, name, "--without"));
  return PART_NAMES.filter((part) => named.includes(part));
}
