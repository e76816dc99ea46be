/** The chip's C for ciphers and TLS, on Debian's mbedTLS. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./common.js";

const PLATFORM = "modules/platform/esp32";
const SUBJECTS = ["aes-ccm", "aes-ecb", "aes-gcm", "digest", "noise", "signature", "tls"].map(
  (name) => `${PLATFORM}/${name}`,
);

const cFilesIn = (folder) =>
  readdirSync(join(ROOT, folder)).flatMap((file) => (file.endsWith(".c") ? [`${folder}/${file}`] : []));

export const MBEDTLS_PROGRAM = {
  sources: [...SUBJECTS, "host-test/mbedtls", "host-test/native/tls"]
    .flatMap(cFilesIn)
    .filter((file) => !file.endsWith("wattlet-tls-worker.c")),
  includes: ["host-test/mbedtls/include", `${PLATFORM}/tls`],
  libraries: [
    {
      package: "libmbedtls-dev",
      header: "mbedtls/ssl.h",
      flags: ["-lmbedtls", "-lmbedx509", "-lmbedcrypto"],
    },
  ],
};
