/** The chip's MQTT client in an image without TLS. The SDK's modules are played by the few lines below. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { bundleFirmware } from "../../tools/bundle.js";
import { chooseParts } from "../../tools/parts.js";

const asModule = (code) => `data:text/javascript;base64,${Buffer.from(code).toString("base64")}`;

const SDK = {
  net: `export default { resolve: (host, done) => setTimeout(done, 0, host, "127.0.0.1") };`,
  timer: `export default { set: (callback) => setTimeout(callback) };`,
  "embedded:io/socket/tcp": `
    export const opened = [];
    export default class { constructor({ port }) { opened.push(port); } close() {} }`,
  "embedded:network/mqtt/client": `
    export default class {
      constructor({ socket }) { this.socket = new socket.io({}); }
      close() { this.socket.close(); }
    }`,
};

/** Any other is never called here. */
const UNUSED = "export default class {}";

const { code } = await bundleFirmware("modules/platform/esp32/network.ts", chooseParts({ without: ["tls"] }));
const { esp32Network } = await import(
  asModule(code.replace(/ from "(.+)";/g, (_, name) => ` from "${asModule(SDK[name] ?? UNUSED)}";`))
);
const { opened } = await import(asModule(SDK["embedded:io/socket/tcp"]));

async function connect(options) {
  const errors = [];
  const client = new esp32Network.MQTT({
    host: "broker",
    ...options,
    onError: (reason) => errors.push(reason),
  });
  for (let turn = 0; turn < 4; turn++) await new Promise((resolve) => setTimeout(resolve));
  client.close();
  return { errors, ports: opened.splice(0) };
}

test("a broker that needs TLS gets no connection, and the reason is given once", async () => {
  const { errors, ports } = await connect({ port: 8883, ca: "a certificate", password: "secret" });
  assert.deepEqual(ports, []);
  assert.equal(errors.length, 1);
  assert.match(errors[0], /built without tls/);
});

test("a plain broker is still connected to", async () => {
  assert.deepEqual(await connect({ port: 1883 }), { errors: [], ports: [1883] });
});
