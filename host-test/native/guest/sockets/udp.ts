import { atMost, equal, ok, sameBytes, throws } from "../assert.js";
import { call, collectGarbage, heap } from "../host.js";
import { MDNS_GROUP, type Scenarios } from "./lan.js";
import { DEVICE, IP_HEADER, radio, REMOTE, stream } from "./radio.js";

export const udp: Scenarios = {
  "receives and sends datagrams, also empty ones"(lan) {
    const counts: number[] = [];
    const socket = lan.udp({ port: 53, timeToLive: 7, onReadable: (count) => counts.push(count) });
    const lengths = [0, 1, 1472];
    for (const length of lengths) lan.datagram(53, length);
    lan.settle();
    equal([counts, radio.buffers()], [[3], 0]);
    for (const length of lengths) {
      const packet = socket.read()!;
      equal([packet.address, packet.port], [REMOTE, 5000]);
      socket.write(new Uint8Array(packet), packet.address, packet.port);
      lan.settle();
      const sent = lan.datagrams.pop()!;
      equal([sent.getUint8(8), sent.getUint16(IP_HEADER), sent.getUint16(IP_HEADER + 2)], [7, 53, 5000]);
      sameBytes(new Uint8Array(sent.buffer, IP_HEADER + 8), stream(0, length));
    }
    equal(socket.read(), undefined);
  },

  "hears a group only while it is a member"(lan) {
    const socket = lan.udp({ port: 5353 });
    const hears = (): boolean => {
      lan.datagram(5353, 10, MDNS_GROUP);
      lan.settle();
      return socket.read() !== undefined;
    };
    const before = hears();
    socket.add(MDNS_GROUP);
    const during = hears();
    socket.remove(MDNS_GROUP);
    equal([before, during, hears()], [false, true, false]);
  },

  "keeps 4 KB of datagrams for all sockets, and the oldest"(lan) {
    const sockets = [lan.udp({ port: 1 }), lan.udp({ port: 2 })];
    const before = heap.used();
    for (let index = 0; index < 40; index++) lan.datagram(1 + (index % 2), 900 + index);
    lan.settle();
    atMost(heap.used() - before, 4096, "the heap that they hold");
    equal(
      [0, 1, 0, 1, 0].map((index) => sockets[index]!.read()?.byteLength),
      [900, 901, 902, 903, undefined],
    );
    for (let index = 0; index < 4; index++) lan.datagram(1, 900);
    lan.settle();
    sockets[0]!.close();
    lan.datagram(2, 900);
    lan.settle();
    ok(sockets[1]!.read(), "a close gives the room back");
  },

  "has room for an answer in a flood of multicast"(lan) {
    const [mdns, ntp] = [lan.udp({ port: 5353 }), lan.udp({ port: 123 })];
    mdns.add(MDNS_GROUP);
    for (let index = 0; index < 200; index++) lan.datagram(5353, 0, MDNS_GROUP);
    lan.datagram(123, 512);
    lan.settle();
    ok(mdns.read() && ntp.read(), "both have a packet");
    mdns.remove(MDNS_GROUP);
  },

  "names the cause of a wrong UDP call"(lan) {
    const socket = lan.udp({ port: 53 });
    const before = heap.used();
    throws(() => lan.udp({ port: 53 }), "the port is in use");
    equal(heap.used(), before, "the heap in use");
    heap.fail(2);
    throws(() => lan.udp({ port: 54 }), "no socket is free");
    throws(() => lan.udp({ timeToLive: 256 }), "not from 0 to 255");
    throws(() => socket.write(stream(0, 1), "nowhere", 1), "invalid address");
    for (const length of [65_535, 65_536])
      throws(() => socket.write(new Uint8Array(length), REMOTE, 1), "UDP send failed");
    radio.setAddress("0.0.0.0");
    throws(() => socket.write(stream(0, 1), REMOTE, 1), "UDP send failed");
  },

  "looks names up, and answers each once, in a later turn"(lan) {
    const answers: string[] = [];
    for (const name of ["a", "b", "c", "a", "one-too-many", "", REMOTE])
      call("xs_net_resolve", name, (asked: string, address?: string) => answers.push(`${asked}=${address}`));
    equal(answers, []);
    collectGarbage();
    lan.settle();
    equal(answers.splice(0), ["one-too-many=undefined", "=undefined", `${REMOTE}=${REMOTE}`]);
    call("resolver_answer", "b", "");
    lan.settle();
    call("resolver_answer", "c", "192.0.2.30");
    call("resolver_answer", "a", "192.0.2.10");
    lan.settle();
    equal(answers, ["b=undefined", "a=192.0.2.10", "c=192.0.2.30", "a=192.0.2.10"]);
  },

  "tells the station's address only while it has one"() {
    equal([call("xs_net_get", "IP"), call("xs_net_get", "MAC")], [DEVICE, undefined]);
    radio.setAddress("0.0.0.0");
    equal(call("xs_net_get", "IP"), undefined);
  },
};
