import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createServer } from "node:tls";
import type { JsonObject } from "../../modules/core/data/json.js";
import { startEmbeddedBroker } from "../node/broker.js";
import { listenOnLoopback } from "../node/listener.js";
import { CA, certificateMaker } from "../tests/support/certificates.js";

/** Returns the `mqtt` settings for a new broker. Given a kind of key, it is behind TLS and sends its CA too. */
export async function startBroker(key: string | undefined): Promise<JsonObject> {
  const { url } = await startEmbeddedBroker(0);
  if (key === undefined) return { url };
  if (key !== "rsa" && key !== "rsa4096" && key !== "p256")
    throw new Error("use --tls=rsa, --tls=rsa4096 or --tls=p256");
  const folder = mkdtempSync(join(tmpdir(), "wattlet-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const issue = certificateMaker(folder);
  const ca = issue("Home CA", { key, extensions: CA });
  const leaf = issue("broker", { key, issuer: ca });
  const server = createServer({ cert: leaf.pem + ca.pem, key: readFileSync(leaf.keyFile) }, (near) => {
    const far = connect(Number(new URL(url).port), "127.0.0.1");
    near.pipe(far).pipe(near);
    near.on("error", () => far.destroy());
    far.on("error", () => near.destroy());
  });
  return { url: `mqtts://127.0.0.1:${await listenOnLoopback(server, 0, "")}`, ca: ca.pem };
}
