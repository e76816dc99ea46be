/** A plain DNS resolver asks the mDNS socket, behind which stands a responder that replies as the SDK's does. */
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { Resolver } from "node:dns/promises";
import { once } from "node:events";
import { test } from "node:test";
import { MdnsSocket } from "../../../modules/platform/portable/lan/mdns-socket.js";

const [GROUP, PORT] = ["224.0.0.251", 5353];
const [A, SRV] = [1, 33];
const FLUSH_IN = [0x80, 1];

const name = (dotted) => [...dotted.split(".").flatMap((label) => [label.length, ...Buffer.from(label)]), 0];
const record = (owner, type, data) => [
  ...name(owner),
  0,
  type,
  ...FLUSH_IN,
  0,
  0,
  0,
  120,
  0,
  data.length,
  ...data,
];
const reply = (...records) =>
  Uint8Array.of(0, 0, 0x84, 0, 0, 0, 0, records.length, 0, 0, 0, 0, ...records.flat());
const query = (...owners) =>
  Buffer.of(
    0,
    7,
    0,
    0,
    0,
    owners.length,
    0,
    0,
    0,
    0,
    0,
    0,
    ...owners.flatMap((owner) => [...name(owner), 0, A, 0, 1]),
  );
const ADDRESS = record("plug.local", A, [192, 168, 1, 50]);

/** Returns what hands the socket a packet, and gives back all that is sent. */
function responder(answer) {
  let waiting, sent, onReadable;
  class UDP {
    constructor(options) {
      ({ onReadable } = options);
    }
    read = () => waiting.shift();
    write = (bytes, address, port) => sent.push({ bytes, address, port });
  }
  const state = { UDP, asked: ["plug.local", "_http._tcp.local"], heard: [], instances: [] };
  const socket = new MdnsSocket({
    state,
    port: PORT,
    onReadable: () => socket.write(answer.buffer, GROUP, PORT),
  });
  return (bytes, address, port) => {
    [waiting, sent] = [[Object.assign(Uint8Array.from(bytes).buffer, { address, port })], []];
    onReadable(1);
    return sent;
  };
}

async function resolverFor(t, answer) {
  const receive = responder(answer);
  const wire = createSocket("udp4", (bytes, from) => {
    for (const { bytes: out, address, port } of receive(bytes, from.address, from.port))
      if (address === from.address) wire.send(out, port, address);
  });
  t.after(() => wire.close());
  await once(wire.bind(0, "127.0.0.1"), "listening");
  const resolver = new Resolver();
  resolver.setServers([`127.0.0.1:${wire.address().port}`]);
  return resolver;
}

test("a plain resolver gets the address, for a short time", async (t) => {
  const resolver = await resolverFor(t, reply(ADDRESS));
  assert.deepEqual(await resolver.resolve4("Plug.local", { ttl: true }), [
    { address: "192.168.1.50", ttl: 10 },
  ]);
});

test("a name in the record's data stays whole", async (t) => {
  const target = [4, ...Buffer.from("plug"), 0xc0, 28];
  const resolver = await resolverFor(
    t,
    reply(record("plug._http._tcp.local", SRV, [0, 0, 0, 0, 0, 80, ...target])),
  );
  const [{ name: host, port }] = await resolver.resolveSrv("plug._http._tcp.local");
  assert.deepEqual([host, port], ["plug.local", 80]);
});

test("the group always gets the reply, and only a plain question gets another", () => {
  const receivers = (answer, bytes, port) =>
    responder(answer)(bytes, "192.168.1.9", port).map((sent) => sent.port);
  assert.deepEqual(receivers(reply(ADDRESS), query("plug.local"), 40_000), [PORT, 40_000]);
  assert.deepEqual(receivers(reply(ADDRESS), query("plug.local"), PORT), [PORT]);
  assert.deepEqual(receivers(reply(ADDRESS), query("tv.local", "plug.local"), 40_000), [PORT]);
  assert.deepEqual(receivers(reply(ADDRESS, ADDRESS), query("plug.local"), 40_000), [PORT]);
  assert.deepEqual(receivers(reply(ADDRESS), query("tv.local"), 40_000), []);
});
