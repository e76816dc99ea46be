/** Which brokers the chip's TLS trusts, and what it says of the others. */
import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { test } from "node:test";
import { REASONS } from "../../../../node/tls.js";
import { CA, certificateMaker } from "../../../support/certificates.js";
import { scratchFolder } from "../../../support/common.js";
import { connectTls, needsMbedtls, serve } from "../support/tls-client.js";

const TRUSTED = "connected";
const ADDRESS = "subjectAltName=IP:127.0.0.1";
const CONSTRAINED = `${CA}\nnameConstraints=critical,permitted;DNS:lan`;
const POLICY = "certificatePolicies=critical,2.23.140.1.2.1";

function setUp(t) {
  const issue = certificateMaker(scratchFolder(t));
  const authority = (name, wishes) => issue(name, { extensions: CA, ...wishes });
  const ca = authority("Home CA");
  return {
    issue,
    authority,
    ca,
    broker: (issuer, wishes) => issue("broker", { issuer, ...wishes }),
    /** Each case is a name, the chain that is sent, the result, and the CA if it is another. */
    async check(cases, plan) {
      for (const [name, chain, expected, anchor = ca] of cases) {
        const { result, sent } = await connectTls(await serve(t, chain), anchor, plan);
        if (expected instanceof RegExp) assert.match(result, expected, name);
        else assert.equal(result, expected, name);
        if (expected !== TRUSTED) assert.equal(sent.length, 1, `${name}: nothing follows the hello`);
      }
    },
  };
}

test("keys and signatures", needsMbedtls, async (t) => {
  const { authority, broker, ca, check } = setUp(t);
  const rsa = authority("RSA CA", { key: "rsa" });
  const large = authority("Large CA", { key: "rsa4096", digest: "sha512" });
  const largeSigner = authority("Large signer", { issuer: large, keyOf: large, digest: "sha384" });
  const wide = authority("Wide CA", { key: "p384", digest: "sha384" });
  const under = (name, anchor, expected) => [name, [broker(anchor), anchor], expected, anchor];
  await check([
    ["P-256", [broker(ca)], TRUSTED],
    ["P-256 with SHA-512", [broker(ca, { digest: "sha512" })], TRUSTED],
    ["P-384 with SHA-384", [broker(wide, { digest: "sha384" })], TRUSTED, wide],
    ["a broker's own P-384", [broker(ca, { key: "p384" })], TRUSTED],
    ["RSA under P-256", [broker(ca, { key: "rsa" })], TRUSTED],
    ["three of RSA-4096", [broker(largeSigner, { keyOf: large }), largeSigner, large], TRUSTED, large],
    under("a CA that signed itself with SHA-1", authority("Old CA", { keyOf: rsa, digest: "sha1" }), TRUSTED),
    under("a CA that signed itself with MD5", authority("Old CA", { keyOf: rsa, digest: "md5" }), TRUSTED),
    under("a CA that signed itself with PSS", authority("New CA", { keyOf: rsa, pss: true }), TRUSTED),
    under("a CA of RSA-1024", authority("Weak CA", { key: "rsa1024" }), /unsupported key/),
    under("a CA of P-521", authority("Wider CA", { key: "p521" }), /unsupported key/),
    under("a CA of Ed25519", authority("Edwards CA", { key: "ed25519" }), /unsupported signature/),
    ["RSA-1024", [broker(ca, { key: "rsa1024" })], /unsupported key/],
    ["SHA-1", [broker(rsa, { digest: "sha1" })], /unsupported signature/, rsa],
    ["PSS", [broker(rsa, { pss: true })], /unsupported signature/, rsa],
  ]);
});

test(
  "a chain may come in any order, and with certificates that it does not need",
  needsMbedtls,
  async (t) => {
    const { authority, broker, ca, check } = setUp(t);
    const upper = authority("Upper", { issuer: ca });
    const middle = authority("Middle", { issuer: upper });
    const lower = authority("Lower", { issuer: middle });
    const lowest = authority("Lowest", { issuer: lower });
    const [leaf, deep] = [broker(upper), broker(lower)];
    const namesake = authority("Upper", { issuer: ca });
    const unread = (wishes) => authority("Other", { issuer: ca, ...wishes });
    await check([
      ["in order", [deep, lower, middle, upper], TRUSTED],
      ["from the top", [deep, upper, middle, lower], TRUSTED],
      ["mixed", [deep, middle, upper, lower], TRUSTED],
      ["the CA first", [leaf, ca, upper], TRUSTED],
      ["the broker's twice", [leaf, leaf, upper], TRUSTED],
      ["a namesake first", [leaf, namesake, upper], TRUSTED],
      ["a namesake last", [leaf, upper, namesake], TRUSTED],
      ["a spare one of P-521", [leaf, unread({ key: "p521" }), upper], TRUSTED],
      ["a spare one of Ed25519", [leaf, upper, unread({ key: "ed25519" })], TRUSTED],
      ["a spare one with name constraints", [leaf, upper, unread({ extensions: CONSTRAINED })], TRUSTED],
      ["a spare one that has expired", [leaf, unread({ days: [-9, -2] }), upper], TRUSTED],
      ["a fifth that is not needed", [deep, lower, middle, upper, ca], TRUSTED],
      ["a fifth that is", [broker(lowest), lowest, lower, middle, upper], REASONS.wrongCa],
      ["one missing", [deep, lower, upper], REASONS.wrongCa],
    ]);
  },
);

test("whatever the user gives as the CA is one", needsMbedtls, async (t) => {
  const { issue, authority, broker, ca, check } = setUp(t);
  const signer = authority("Signer", { issuer: ca });
  const own = issue("broker", { extensions: `${ADDRESS}\nbasicConstraints=CA:FALSE` });
  const ownCa = issue("broker", { key: "rsa", extensions: `${ADDRESS}\n${CA}` });
  const under = (name, extensions) => {
    const anchor = authority("Plain CA", { extensions });
    return [name, [broker(anchor)], TRUSTED, anchor];
  };
  await check([
    ["an intermediate", [broker(signer)], TRUSTED, signer],
    ["an intermediate, sent with its root", [broker(signer), signer, ca], TRUSTED, signer],
    ["the broker's own", [own], TRUSTED, own],
    ["the broker's own, made as a CA that may only sign certificates", [ownCa], TRUSTED, ownCa],
    ["the broker's own, renewed with the same key", [issue("broker", { keyOf: own })], TRUSTED, own],
    ["the broker's own, renewed with another", [issue("broker")], REASONS.wrongCa, own],
    under("one of version 1", ""),
    under("one that does not say it is a CA", "keyUsage=digitalSignature"),
  ]);
});

test("a forgery is not trusted, and what a CA has limited stays limited", needsMbedtls, async (t) => {
  const { authority, broker, ca, check } = setUp(t);
  const signer = authority("Signer", { issuer: ca });
  const [falseCa, falseSigner] = [authority("Home CA"), authority("Signer")];
  const through = (name, extensions, expected) => {
    const limited = authority("Limited", { issuer: ca, extensions });
    return [name, [broker(limited), limited], expected];
  };
  const last = authority("Last", { issuer: ca, extensions: "basicConstraints=CA:TRUE,pathlen:0" });
  const beyond = authority("Beyond", { issuer: last });
  const leafWith = (extension) => [broker(ca, { extensions: `${ADDRESS}\n${extension}` })];
  await check([
    ["sent with the real CA", [broker(falseCa), ca], REASONS.wrongCa],
    ["sent with its own CA", [broker(falseCa), falseCa], REASONS.wrongCa],
    ["sent with the real intermediate", [broker(falseSigner), signer, ca], REASONS.wrongCa],
    ["sent with both intermediates", [broker(falseSigner), falseSigner, signer], REASONS.wrongCa],
    ["sent with a real leaf", [broker(falseCa), broker(ca)], REASONS.wrongCa],
    through("signed by a leaf", "basicConstraints=CA:FALSE", REASONS.wrongCa),
    through("signed by one of version 1", "", REASONS.wrongCa),
    through("signed by one that may not", "basicConstraints=CA:TRUE\nkeyUsage=cRLSign", REASONS.wrongCa),
    through("under a CA for clients", `${CA}\nextendedKeyUsage=clientAuth`, /not meant for a server/),
    through("under name constraints", CONSTRAINED, /unsupported critical extension/),
    through("under critical policies", `${CA}\n${POLICY}`, TRUSTED),
    ["within a path length", [broker(last), last], TRUSTED],
    ["beyond it", [broker(beyond), beyond, last], REASONS.wrongCa],
    ["beyond the CA's own", [broker(beyond), beyond], REASONS.wrongCa, last],
    ["for clients", leafWith("extendedKeyUsage=clientAuth"), /not meant for a server/],
    ["for both", leafWith("extendedKeyUsage=critical,clientAuth,serverAuth"), TRUSTED],
    ["with critical policies", leafWith(POLICY), TRUSTED],
    ["with an unknown critical extension", leafWith("1.2.3.4=critical,ASN1:NULL"), /critical extension/],
    ["with one that is not critical", leafWith("1.2.3.4=ASN1:NULL"), TRUSTED],
    [
      "marked only for the key exchange of old",
      [broker(ca, { key: "rsa", extensions: `${ADDRESS}\nkeyUsage=keyEncipherment` })],
      TRUSTED,
    ],
  ]);
});

test("dates count all along the chain, and an unknown date is the reason", needsMbedtls, async (t) => {
  const { authority, broker, ca, check } = setUp(t);
  const [oldSigner, oldCa] = [{ issuer: ca }, {}].map((wishes) =>
    authority("Old", { ...wishes, days: [-9, -2] }),
  );
  await check([
    ["expired", [broker(ca, { days: [-9, -2] })], REASONS.expired],
    ["not valid yet", [broker(ca, { days: [2, 9] })], REASONS.notYetValid],
    ["under an expired intermediate", [broker(oldSigner), oldSigner], REASONS.expired],
    ["under an expired CA", [broker(oldCa)], REASONS.expired, oldCa],
    ["valid beyond 2050", [broker(ca, { days: [-1, 20_000] })], TRUSTED],
  ]);
  await check([["in 1970", [broker(ca)], /clock is not set/]], { epochMs: 5000 });
});

test("names match whole, or by a wildcard for one label", needsMbedtls, async (t) => {
  const { issue, ca } = setUp(t);
  const long = `${"a".repeat(50)}.`.repeat(3) + "lan";
  for (const [common, altNames, trusted, refused] of [
    [
      "common.lan",
      "DNS:Broker.lan,DNS:nas,DNS:A.b.lan,DNS:*.home.test,IP:::1,IP:10.0.0.3",
      ["broker.lan", "nas", "a.b.lan", "mqtt.home.test", "10.0.0.3"],
      ["common.lan", "a.broker.lan", "a.b.home.test", "home.test", "10.0.0.1", "10.0.0.30", long],
    ],
    ["Common.lan", "", ["common.lan"], ["other.lan"]],
    ["*.home.test", "", ["mqtt.home.test"], ["home.test"]],
    ["10.0.0.1", "", ["10.0.0.1"], ["10.0.0.2"]],
    ["10.0.0.1", "email:me@home.test", [], ["10.0.0.1"]],
  ]) {
    const extensions = altNames && `subjectAltName=${altNames}`;
    const server = await serve(t, [issue(common, { issuer: ca, extensions })]);
    for (const host of [...trusted, ...refused]) {
      const { result } = await connectTls(server, ca, { host });
      assert.equal(result, trusted.includes(host) ? TRUSTED : REASONS.wrongName + host, host);
    }
  }
});

test("the CA is read as people paste it", needsMbedtls, async (t) => {
  const { broker, ca, check } = setUp(t);
  const chain = [broker(ca)];
  const pasted = (name, pem, expected = TRUSTED) => [name, chain, expected, { pem }];
  await check([
    pasted("from Windows", ca.pem.replaceAll("\n", "\r\n")),
    pasted("into one line", ca.pem.replaceAll("\n", " ")),
    pasted("indented, amid text", `subject=Home CA\n${ca.pem.replace(/^/gm, "\t ")}Regards`),
    pasted("with a line lost", ca.pem.split("\n").toSpliced(2, 1).join("\n"), REASONS.badCa),
  ]);
});

test("a key that is not on its curve is refused, wherever in the chain it is", needsMbedtls, async (t) => {
  const { authority, broker, ca } = setUp(t);
  const signer = authority("Signer", { issuer: ca });
  const chain = [broker(signer), signer];
  const server = await serve(t, chain);
  for (const { pem } of chain) {
    const point = new X509Certificate(pem).publicKey.export({ type: "spki", format: "der" }).subarray(-64);
    for (const spoil of [
      (key) => (key[63] ^= 1),
      (key) => key.fill(0),
      (key) => key.fill(0, 0, 31),
      (key) => key.fill(255),
    ]) {
      const change = (record) => {
        const at = record.indexOf(point);
        if (at >= 0) spoil(record.subarray(at, at + point.length));
        return record;
      };
      assert.match((await connectTls(server, ca, { change })).result, /malformed|bad or unsupported key/);
    }
  }
});
