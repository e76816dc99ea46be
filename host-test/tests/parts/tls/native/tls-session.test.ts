/** The chip's TLS against servers of all kinds, with bytes that arrive badly, and with little memory. */
import assert from "node:assert/strict";
import { constants, createCipheriv, createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import { test } from "node:test";
import { REASONS } from "../../../../node/tls.js";
import { MOSQUITTO, startBroker } from "../../../support/broker.js";
import { CA, certificateMaker, mosquittoTls } from "../../../support/certificates.js";
import { scratchFolder, seededRandom } from "../../../support/common.js";
import { connectTls, needsMbedtls, plainBytes, record, serve } from "../support/tls-client.js";

const [CHANGE_CIPHER, ALERT, HANDSHAKE, DATA] = [20, 21, 22, 23];
const [SERVER_HELLO, CERTIFICATE, KEY_EXCHANGE, FINISHED] = [2, 11, 12, 20];
const NO_MEMORY = "too little memory is free for TLS";
const NOTHING = Buffer.alloc(0);

async function setUp(t, options) {
  const issue = certificateMaker(scratchFolder(t));
  const ca = issue("Home CA", { extensions: CA });
  const leaf = issue("broker", { issuer: ca, extensions: "subjectAltName=IP:127.0.0.1,DNS:broker.lan" });
  return { issue, ca, leaf, server: await serve(t, [leaf], options) };
}

/** Changes the one plain handshake message of this type. */
function inMessage(type, change) {
  let sealed = false;
  return (whole) => {
    sealed ||= whole[0] === CHANGE_CIPHER;
    return !sealed && whole[5] === type ? change(whole) : whole;
  };
}

function pieces(bytes, length) {
  return Array.from({ length: Math.ceil(bytes.length / length) }, (_, n) =>
    bytes.subarray(n * length, (n + 1) * length),
  );
}

/**
 * OpenSSL keeps to short records and sends no odd ones, so the test seals them with the server's key (RFC 5246, 6.3).
 * `make(seal)` gives what stands in for the server's sealed record with this sequence number.
 */
function withServerKey(server, replaced, make) {
  let master, serverRandom, sequence;
  server.once("keylog", (line) => (master = Buffer.from(String(line).trim().split(" ")[2], "hex")));
  return (whole, [hello]) => {
    serverRandom ??= Buffer.from(whole.subarray(11, 43));
    if (whole[0] === CHANGE_CIPHER) sequence = -1;
    else if (sequence !== undefined) sequence++;
    if (sequence !== replaced) return whole;
    const hmac = (...parts) => createHmac("sha256", master).update(Buffer.concat(parts)).digest();
    const seed = Buffer.concat([Buffer.from("key expansion"), serverRandom, hello.subarray(11, 43)]);
    const keys = Buffer.concat([hmac(hmac(seed), seed), hmac(hmac(hmac(seed)), seed)]);
    let next = replaced;
    return Buffer.concat(
      make((type, plain) => {
        const nonce = Buffer.alloc(8).fill(next++, 7);
        const cipher = createCipheriv(
          "aes-128-gcm",
          keys.subarray(16, 32),
          Buffer.concat([keys.subarray(36, 40), nonce]),
        );
        cipher.setAAD(Buffer.concat([nonce, record(type, plain).subarray(0, 5)]));
        return record(
          type,
          Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]),
        );
      }),
    );
  };
}

test("much data passes both ways in short records, and the end is announced", needsMbedtls, async (t) => {
  const { ca, server } = await setUp(t, { greeting: 40_000 });
  const heard = once(server, "secureConnection").then(async ([socket]) => {
    const parts = [];
    await once(
      socket.on("data", (part) => parts.push(part)),
      "end",
    );
    return Buffer.concat(parts);
  });
  const { result, sent, idleBytes } = await connectTls(server, ca, {
    send: 9000,
    expect: 40_000,
    freeLater: 4000,
  });
  assert.equal(result, "connected");
  assert.deepEqual(await heard, plainBytes(9000));
  assert.equal(sent.at(-1)[0], ALERT);
  assert.ok(idleBytes < 4000, `the worker and the CA are gone, yet ${idleBytes} bytes are held`);
});

test("a name is sent to the server, and an address is not", needsMbedtls, async (t) => {
  const { ca, server } = await setUp(t);
  for (const [host, name] of [
    ["broker.lan", "broker.lan"],
    ["127.0.0.1", false],
  ]) {
    const accepted = once(server, "secureConnection").then(([socket]) => socket.servername);
    assert.equal((await connectTls(server, ca, { host })).result, "connected");
    assert.equal(await accepted, name);
  }
});

test("servers that are set up in other ways", needsMbedtls, async (t) => {
  const { issue, ca, leaf } = await setUp(t);
  const rsa = issue("broker", { issuer: ca, key: "rsa" });
  const NO_EXTENDED_MASTER_SECRET = 1;
  for (const [name, options, expected, own = leaf] of [
    ["only TLS 1.2", { maxVersion: "TLSv1.2" }, "connected"],
    ["only its ECDSA suite", { ciphers: "ECDHE-ECDSA-AES128-GCM-SHA256" }, "connected"],
    ["only its RSA suite", { ciphers: "ECDHE-RSA-AES128-GCM-SHA256" }, "connected", rsa],
    ["only P-256", { ecdhCurve: "P-256" }, "connected"],
    ["P-384 first", { ecdhCurve: "P-384:P-256", honorCipherOrder: true }, "connected"],
    ["only SHA-256", { sigalgs: "RSA+SHA256" }, "connected", rsa],
    ["SHA-512 first", { sigalgs: "ECDSA+SHA512:ECDSA+SHA256", honorCipherOrder: true }, "connected"],
    ["an old one", { secureOptions: NO_EXTENDED_MASTER_SECRET | constants.SSL_OP_NO_TICKET }, "connected"],
    ["asks for a certificate", { requestCert: true, rejectUnauthorized: false, ca: ca.pem }, "connected"],
    ["insists on one", { requestCert: true, ca: ca.pem }, REASONS.refused],
    ["only TLS 1.3", { minVersion: "TLSv1.3" }, REASONS.refused],
    ["only CBC", { ciphers: "ECDHE-ECDSA-AES128-SHA256" }, REASONS.refused],
    ["no forward secrecy", { ciphers: "AES128-GCM-SHA256" }, REASONS.refused, rsa],
    ["only TLS 1.1", { minVersion: "TLSv1.1", maxVersion: "TLSv1.1" }, REASONS.refused],
  ])
    assert.equal((await connectTls(await serve(t, [own], options), ca)).result, expected, name);
});

test(
  "mosquitto, with TLS and without",
  { skip: needsMbedtls.skip || (!MOSQUITTO && "mosquitto is not installed") },
  async (t) => {
    const { ca, leaf } = await setUp(t);
    const silent = { send: 0, expect: 0 };
    assert.equal(
      (await connectTls(await startBroker(t, mosquittoTls(leaf, ca)), ca, silent)).result,
      "connected",
    );
    assert.equal((await connectTls(await startBroker(t), ca, silent)).result, REASONS.notTls);
  },
);

test("a web server is no broker", needsMbedtls, async (t) => {
  const { ca } = await setUp(t);
  const web = createServer((socket) =>
    socket
      .resume()
      .on("error", () => {})
      .write("HTTP/1.1 400 Bad Request\r\n"),
  );
  t.after(() => web.close());
  await once(web.listen(0, "127.0.0.1"), "listening");
  assert.equal((await connectTls(web.address(), ca)).result, REASONS.notTls);
});

test("the handshake may be cut up and put together in any way", needsMbedtls, async (t) => {
  const { ca, server } = await setUp(t);
  const recut = (length) => {
    let flight = NOTHING;
    return (whole) => {
      if (!flight) return whole;
      flight = Buffer.concat([flight, whole.subarray(5)]);
      if (whole.readUInt32BE(5) !== 0x0e000000) return NOTHING;
      const records = pieces(flight, length).map((part) => record(HANDSHAKE, part));
      flight = undefined;
      return Buffer.concat(records);
    };
  };
  const unknownName = (whole) => Buffer.concat([record(ALERT, Buffer.of(1, 112)), whole]);
  for (const [name, plan] of Object.entries({
    "single bytes": { piece: 1 },
    "records of one byte": { change: recut(1) },
    "records across messages": { change: recut(100), piece: 7 },
    "one record": { change: recut(16_384) },
    "after a warning": { change: inMessage(SERVER_HELLO, unknownName) },
    "while the XS heap moves": { stress: true },
  }))
    assert.equal((await connectTls(server, ca, plan)).result, "connected", name);
});

test("a handshake that was changed on the way gets a reason, and no data", needsMbedtls, async (t) => {
  const { ca, server } = await setUp(t);
  const before = (bytes) => (whole) => Buffer.concat([bytes, whole]);
  const flip = (at) => (whole) => whole.fill(~whole.at(at), ...(at < 0 ? [whole.length + at] : [at, at + 1]));
  for (const [name, change, expected] of [
    ["an early end", inMessage(CERTIFICATE, () => record(ALERT, Buffer.of(1, 0))), /ended the TLS handshake/],
    ["an older version", inMessage(SERVER_HELLO, (whole) => whole.fill(2, 10, 11)), /not offer TLS 1.2/],
    ["no hello", inMessage(SERVER_HELLO, () => NOTHING), /out of turn/],
    ["no certificate", inMessage(CERTIFICATE, () => NOTHING), /out of turn/],
    ["two certificate messages", inMessage(CERTIFICATE, (whole) => before(whole)(whole)), /out of turn/],
    [
      "an empty list",
      inMessage(CERTIFICATE, () => record(HANDSHAKE, Buffer.of(11, 0, 0, 3, 0, 0, 0))),
      /not signed/,
    ],
    ["a certificate beyond its list", inMessage(CERTIFICATE, flip(13)), /malformed/],
    ["a huge list", inMessage(CERTIFICATE, (whole) => whole.fill(20, 7, 9)), /over 5120 bytes/],
    ["no key exchange", inMessage(KEY_EXCHANGE, () => NOTHING), /out of turn/],
    ["another curve", inMessage(KEY_EXCHANGE, (whole) => whole.fill(29, 11, 12)), /curve P-256/],
    ["another signature", inMessage(KEY_EXCHANGE, flip(-1)), /does not hold the key/],
    [
      "no signature algorithm",
      inMessage(KEY_EXCHANGE, (whole) => whole.fill(0, 78, 80)),
      /does not hold the key/,
    ],
    [
      "an early change of cipher",
      inMessage(KEY_EXCHANGE, before(record(CHANGE_CIPHER, Buffer.of(1)))),
      /out of turn/,
    ],
    ["early data", inMessage(KEY_EXCHANGE, before(record(DATA, plainBytes(40)))), /out of turn/],
    ["an empty record", inMessage(KEY_EXCHANGE, before(record(HANDSHAKE, NOTHING))), /malformed/],
  ]) {
    const { result, sent } = await connectTls(server, ca, { change });
    assert.match(result, expected, name);
    assert.equal(sent.length, 1, name);
  }
});

test("a message in the place of the change of cipher is out of turn", needsMbedtls, async (t) => {
  const { ca, server } = await setUp(t);
  const change = (whole) => (whole[0] === CHANGE_CIPHER ? record(HANDSHAKE, Buffer.of(4, 0, 0, 0)) : whole);
  assert.match((await connectTls(server, ca, { change })).result, /out of turn/);
});

test("no changed byte of the handshake leads to data, or harms the client", needsMbedtls, async (t) => {
  const { ca, server } = await setUp(t);
  const random = seededRandom(16);
  const pick = (count) => Math.floor(random() * count);
  for (let round = 0; round < 30; round++) {
    // Past the lengths in its headers, for which the client would wait.
    const spoil = (whole) => ((whole[9 + pick(whole.length - 9)] ^= 1 << pick(8)), whole);
    const change = inMessage([SERVER_HELLO, CERTIFICATE, KEY_EXCHANGE][round % 3], spoil);
    const { result, sent } = await connectTls(server, ca, { change });
    assert.match(result, /broker|certificate/);
    assert.ok(sent.every(([type]) => type === HANDSHAKE));
  }
});

test("sealed records of every kind", needsMbedtls, async (t) => {
  const { ca, server } = await setUp(t);
  const [full, short] = [plainBytes(16_384), plainBytes(10)];
  const damaged = (whole) => whole.fill(~whole[20], 20, 21);
  const longFinished = Buffer.concat([Buffer.of(FINISHED, 0, 8, 0), plainBytes(12)]);
  for (const [name, sequence, make, expected, plan] of [
    ["of 16 KB", 1, (seal) => [seal(DATA, full)], /^connected/, { expect: full.length }],
    [
      "of 16 KB, with little memory",
      1,
      (seal) => [seal(DATA, full)],
      /too little memory/,
      { freeLater: 30_000 },
    ],
    ["longer", 1, (seal) => [seal(DATA, plainBytes(16_385))], /malformed/],
    [
      "empty, then long",
      1,
      (seal) => [seal(DATA, NOTHING), seal(DATA, full)],
      /^connected/,
      { expect: full.length },
    ],
    ["damaged", 1, (seal) => [damaged(seal(DATA, short))], /damaged/],
    ["too short for a tag", 1, () => [record(DATA, short)], /malformed/],
    ["the end", 1, (seal) => [seal(ALERT, Buffer.of(1, 0))], /connection was closed/],
    ["a wish to renegotiate", 1, (seal) => [seal(HANDSHAKE, Buffer.alloc(4))], /renegotiate/],
    [
      "a wrong last message",
      0,
      (seal) => [seal(HANDSHAKE, Buffer.from(longFinished).fill(0, 2).fill(12, 3, 4))],
      /malformed/,
    ],
    [
      "a last message that goes on",
      0,
      (seal) => [seal(HANDSHAKE, longFinished), seal(HANDSHAKE, plainBytes(2036))],
      /malformed/,
    ],
  ]) {
    const change = withServerKey(server, sequence, make);
    assert.match((await connectTls(server, ca, { change, ...plan })).result, expected, name);
  }
});

test("a handshake does not start unless it leaves 24 KB to the network", needsMbedtls, async (t) => {
  const { ca, server } = await setUp(t);
  const refused = await connectTls(server, ca, { free: 50 * 1024 });
  assert.deepEqual([refused.result, refused.sent, refused.peakBytes], [NO_MEMORY, [], 0]);
  assert.equal((await connectTls(server, ca, { free: 60 * 1024 })).result, "connected");
});

test(
  "whichever allocation fails, that is the reason, and nothing is left behind",
  needsMbedtls,
  async (t) => {
    const { ca, server } = await setUp(t);
    let failAllocation = 1;
    for (
      let result;
      (result = (await connectTls(server, ca, { failAllocation })).result) !== "connected";
      failAllocation++
    )
      assert.equal(result, NO_MEMORY);
    assert.ok(failAllocation > 8);
  },
);

test(
  "XS runs on during each step of the handshake, and may close in the middle of it",
  needsMbedtls,
  async (t) => {
    const { ca, server } = await setUp(t);
    // Our hello, the server's four messages, its change of cipher and its last.
    for (let closeInStep = 1; closeInStep <= 7; closeInStep++)
      assert.equal((await connectTls(server, ca, { closeInStep })).result, "closed", `step ${closeInStep}`);
  },
);
