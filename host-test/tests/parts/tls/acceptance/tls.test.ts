import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { test } from "node:test";
import { createServer as createTlsServer } from "node:tls";
import { MOSQUITTO, startBroker } from "../../../support/broker.js";
import { CA, certificateMaker, mosquittoTls, OPENSSL } from "../../../support/certificates.js";
import { eventually, scratchFolder } from "../../../support/common.js";
import { startDevice } from "../../../support/device.js";
import { assertValidDiscovery } from "../../../support/discovery-rules.js";
import { connectHomeAssistant } from "../../../support/home-assistant.js";

const needsTools = {
  skip: (!MOSQUITTO && "mosquitto is not installed") || (!OPENSSL && "openssl is not installed"),
};

async function setUp(t) {
  const device = await startDevice(t);
  await eventually(() => device.output.some((line) => line.includes("mqtt: connected")));
  return {
    device,
    issue: certificateMaker(scratchFolder(t)),
    /** Points the device at a port, and returns the first line that it logs about how that went. */
    async outcome(port, ca) {
      const seen = device.output.length;
      await device.configure({ mqtt: { url: `mqtts://127.0.0.1:${port}`, ca: ca.pem } });
      return eventually(() => device.output.slice(seen).find((line) => /mqtt: /.test(line)));
    },
  };
}

async function listen(t, server) {
  t.after(() => server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

for (const key of ["rsa", "p256"]) {
  test(`over TLS with ${key} keys, the plug is discovered and switches`, needsTools, async (t) => {
    const { device, issue, outcome } = await setUp(t);
    const ca = issue("Home CA", { key, extensions: CA });
    const { port } = await startBroker(t, mosquittoTls(issue("broker", { key, issuer: ca })));
    const assistant = await connectHomeAssistant(t, { url: `mqtts://127.0.0.1:${port}` }, { ca: ca.pem });
    assert.match(await outcome(port, ca), /mqtt: connected/);
    await assistant.discover();
    assertValidDiscovery(assistant.topic, assistant.config);
    // Larger than the heap.
    await assistant.command("relay", "x".repeat(70_000));
    await assistant.command("relay", "ON");
    await eventually(async () => (await device.truth()).relay && assistant.state("relay") === "ON");
    assert.equal(device.output.filter((line) => line.includes("mqtt: connected")).length, 2);
  });
}

test(
  "a broker is trusted only for a whole chain to the CA, in date and for its name",
  needsTools,
  async (t) => {
    const { issue, outcome } = await setUp(t);
    const ca = issue("Home CA", { extensions: CA });
    const middle = issue("Home signer", { issuer: ca, extensions: CA });
    const leaf = issue("broker", { issuer: ca });
    const lower = issue("broker", { issuer: middle });
    const large = issue("Large CA", { key: "rsa4096", extensions: CA, digest: "sha512" });
    const wide = issue("Wide CA", { key: "p384", extensions: CA });
    const own = issue("broker", { extensions: `${CA},digitalSignature\nsubjectAltName=IP:127.0.0.1` });
    const signedBy = (issuer, options) => issue("broker", { issuer, ...options });
    const twin = (name) => issue(name, { extensions: CA });
    const neighbour = issue("printer", { issuer: ca, extensions: "basicConstraints=CA:FALSE" });
    const old = issue("Old signer", { issuer: ca, extensions: CA, days: [-9, -2] });
    const trusted = /mqtt: connected/;
    const stranger = /not signed by the CA/;

    for (const [name, chain, expected, anchor = ca] of [
      ["sent with its CA", [leaf, ca], trusted],
      ["from another CA", [signedBy(twin("Other CA"))], stranger],
      ["through an intermediate", [lower, middle], trusted],
      ["without its intermediate", [lower], stranger],
      ["with the intermediate as the CA", [lower], trusted, middle],
      [
        "for another address",
        [signedBy(ca, { extensions: "subjectAltName=IP:127.0.0.2" })],
        /not for 127.0.0.1/,
      ],
      ["with only a common name", [issue("127.0.0.1", { issuer: ca, extensions: "" })], trusted],
      ["forged, and sent with the real CA", [signedBy(twin("Home CA")), ca], stranger],
      ["expired", [signedBy(ca, { days: [-9, -2] })], /has expired/],
      ["forged, and sent with the real intermediate", [signedBy(twin("Home signer")), middle, ca], stranger],
      [
        "under RSA-4096 and SHA-512",
        [signedBy(large, { key: "rsa", digest: "sha512" }), large],
        trusted,
        large,
      ],
      ["forged, and sent with a real leaf", [signedBy(twin("Home CA")), leaf], stranger],
      ["not valid yet", [signedBy(ca, { days: [2, 9] })], /not valid yet/],
      ["signed by a leaf", [signedBy(neighbour), neighbour], stranger],
      ["under P-384 and SHA-384", [signedBy(wide, { digest: "sha384" })], trusted, wide],
      ["under an expired intermediate", [signedBy(old), old], /has expired/],
      ["under P-256 and SHA-512", [signedBy(ca, { digest: "sha512" })], trusted],
      ["self-signed, and given as the CA", [own], trusted, own],
    ]) {
      const broker = await startBroker(t, mosquittoTls(...chain));
      assert.match(await outcome(broker.port, anchor), expected, name);
    }
  },
);

test("a broker that is set up for something else gets a reason", needsTools, async (t) => {
  const { issue, outcome } = await setUp(t);
  const ca = issue("Home CA", { extensions: CA });
  const tls = mosquittoTls(issue("broker", { issuer: ca }));
  assert.match(await outcome((await startBroker(t)).port, ca), /does not speak TLS/);
  const strict = await startBroker(t, `${tls}\ncafile ${ca.file}\nrequire_certificate true`);
  assert.match(await outcome(strict.port, ca), /client certificate/);
});

test("a handshake that was changed on the way carries no MQTT", needsTools, async (t) => {
  const { device, issue, outcome } = await setUp(t);
  const ca = issue("Home CA", { extensions: CA });
  const leaf = issue("broker", { issuer: ca });
  const brokerPort = await listen(t, createTlsServer({ cert: leaf.pem, key: readFileSync(leaf.keyFile) }));
  const KEY_EXCHANGE = 12;
  const CLOSE_NOTIFY = Buffer.from("15030300020100", "hex");

  /** Each gets one whole record of the broker's first flight. */
  for (const [name, change] of Object.entries({
    "an early alert": () => CLOSE_NOTIFY,
    "an older version": (record) => (record[5] === 2 ? record.fill(1, 10, 11) : record),
    "no certificate": (record) => (record[5] === 11 ? Buffer.alloc(0) : record),
    "no key exchange": (record) => (record[5] === KEY_EXCHANGE ? Buffer.alloc(0) : record),
    "another key, with no signature algorithm": (record) =>
      record[5] === KEY_EXCHANGE ? record.fill(0, 70, 80) : record,
  })) {
    const sent = [];
    const relay = createServer((near) => {
      const far = connect(brokerPort, "127.0.0.1");
      let waiting = Buffer.alloc(0);
      near.on("data", (bytes) => sent.push(bytes)).pipe(far);
      far.on("data", (bytes) => {
        waiting = Buffer.concat([waiting, bytes]);
        for (let end; waiting.length >= 5 && waiting.length >= (end = 5 + waiting.readUInt16BE(3));) {
          near.write(change(waiting.subarray(0, end)));
          waiting = waiting.subarray(end);
        }
      });
      for (const socket of [near, far]) {
        socket.on("error", () => {});
        t.after(() => socket.destroy());
      }
    });
    assert.doesNotMatch(await outcome(await listen(t, relay), ca), /mqtt: connected/, name);
    // The hello, and at most an alert.
    const [hello, ...rest] = sent;
    assert.equal(hello[5], 1, name);
    assert.ok(
      rest.every((bytes) => bytes[0] === 21 || (bytes[0] === 22 && bytes[5] === 1)),
      name,
    );
  }
  assert.equal((await device.truth()).crashes, 0);
});
