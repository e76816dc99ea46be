/** Makes certificates with openssl. */
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findOnPath } from "../../../tools/programs.js";

export const OPENSSL = findOnPath("openssl");

const KEYS = {
  rsa: ["rsa:2048"],
  rsa1024: ["rsa:1024"],
  rsa4096: ["rsa:4096"],
  p256: ["ec", "-pkeyopt", "ec_paramgen_curve:P-256"],
  p384: ["ec", "-pkeyopt", "ec_paramgen_curve:P-384"],
  p521: ["ec", "-pkeyopt", "ec_paramgen_curve:P-521"],
  ed25519: ["ed25519"],
};

export interface Issued {
  file: string;
  keyFile: string;
  pem: string;
}

interface Wishes {
  /** Without one, it is signed with its own key. */
  issuer?: Issued;
  key?: keyof typeof KEYS;
  extensions?: string;
  /** Its first and last day, from today. */
  days?: [number, number];
  digest?: string;
  /** Signs with RSA-PSS. */
  pss?: boolean;
  /** Shares this one's key. */
  keyOf?: Issued;
}

export const CA = "basicConstraints=critical,CA:TRUE\nkeyUsage=critical,keyCertSign";
const LOOPBACK = "subjectAltName=IP:127.0.0.1";

const DAY_MS = 86_400_000;
const stamp = (days: number): string =>
  new Date(Date.now() + days * DAY_MS).toISOString().replace(/[-:T]|\.\d+/g, "");

export function certificateMaker(folder: string): (name: string, wishes?: Wishes) => Issued {
  const run = (...words: string[]): unknown => execFileSync("openssl", words, { cwd: folder, stdio: "pipe" });
  const write = (name: string, text: string): void => writeFileSync(join(folder, name), text);
  let count = 0;
  // Only `openssl ca` can set both dates.
  write(
    "ca.conf",
    "[ca]\ndefault_ca=own\n[own]\ndatabase=index\nserial=serial\nnew_certs_dir=.\npolicy=any\n[any]\nCN=supplied\n",
  );
  write("serial", "01\n");

  return (name, wishes = {}) => {
    const { issuer, key = "p256", extensions = LOOPBACK, days = [-1, 30], digest = "sha256" } = wishes;
    const file = join(folder, `${++count}.pem`);
    const keyFile = wishes.keyOf?.keyFile ?? join(folder, `${count}.key`);
    write("index", "");
    write("extensions", extensions);
    const keyWords = wishes.keyOf ? ["-new", "-key", keyFile] : ["-newkey", ...KEYS[key], "-keyout", keyFile];
    run("req", ...keyWords, "-nodes", "-subj", `/CN=${name}`, "-out", "request");
    run(
      ...["ca", "-batch", "-notext", "-config", "ca.conf", "-in", "request", "-out", file, "-md", digest],
      ...["-startdate", stamp(days[0]), "-enddate", stamp(days[1])],
      ...(wishes.pss ? ["-sigopt", "rsa_padding_mode:pss"] : []),
      ...(extensions ? ["-extfile", "extensions"] : []),
      ...(issuer ? ["-cert", issuer.file, "-keyfile", issuer.keyFile] : ["-selfsign", "-keyfile", keyFile]),
    );
    // Run as root, mosquitto drops to its own user.
    for (const path of [folder, keyFile]) chmodSync(path, 0o755);
    return { file, keyFile, pem: readFileSync(file, "utf8") };
  };
}

/** The lines of mosquitto.conf for a listener that sends this chain. */
export function mosquittoTls(leaf: Issued, ...others: Issued[]): string {
  const chain = `${leaf.file}.${others.length}.chain`;
  writeFileSync(chain, [leaf, ...others].map(({ pem }) => pem).join(""));
  return `allow_anonymous true\ncertfile ${chain}\nkeyfile ${leaf.keyFile}`;
}
