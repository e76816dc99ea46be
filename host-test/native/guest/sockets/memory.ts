import { seededRandom } from "../../../board/random.js";
import { atMost, equal, ok } from "../assert.js";
import { call, heap, turn } from "../host.js";
import { KB, MDNS_GROUP, type Lan, type Pair, type Scenarios } from "./lan.js";
import { radio, REMOTE, SEGMENT } from "./radio.js";
import { User } from "./user.js";

/**
 * TCP's 20 KB. A 64-bit segment's records are 6 % larger than the chip's, and for a moment there is the packet
 * that arrives and a second copy of one connection's input.
 */
export const MOST_FOR_TCP = 20 * KB * 1.06 + 4 * KB;

const many = (count: number, make: () => Pair): Pair[] => Array.from({ length: count }, make);

function works(lan: Lan, { user, peer }: Pair, count = 5000): boolean {
  const expected = [user.received + count, peer.received + count];
  user.send(count);
  peer.send(count);
  lan.settle();
  return user.received === expected[0] && peer.received === expected[1];
}

/** Neither end reads, and both have much to say. */
function jam(lan: Lan, { user, peer }: Pair): void {
  user.reads = false;
  peer.setWindow(0);
  peer.send(10_000);
  lan.settle();
  user.send(10_000);
  lan.settle();
}

export const memory: Scenarios = {
  "gives every receive buffer back while input is unread"(lan) {
    const idle = many(3, () => lan.inbound());
    const other = lan.inbound();
    const before = heap.used();
    for (const { user, peer } of idle) {
      user.reads = false;
      peer.fragment = 10;
      peer.send(1000);
    }
    lan.wait(1000);
    equal(radio.buffers(), 0, "the number of receive buffers in use");
    atMost(heap.used() - before, 3100, "the heap that 3,000 bytes take");
    ok(works(lan, other), "another connection works");
  },

  "keeps no receive buffer for segments that come out of order"(lan) {
    const pairs = many(4, () => lan.inbound());
    for (const { peer } of pairs) {
      let count = 0;
      peer.loses = () => count++ === 0;
      peer.send(4 * SEGMENT);
    }
    lan.settle();
    equal(radio.buffers(), 0, "the number of receive buffers in use");
    lan.wait(250);
    for (const { user } of pairs) equal(user.received, 4 * SEGMENT);
  },

  "bounds 15 jammed connections by resetting the stalest, while the broker goes on"(lan) {
    const broker = lan.outbound();
    const pairs = many(15, () => lan.inbound());
    const before = heap.used();
    heap.peak();
    for (const pair of pairs) {
      jam(lan, pair);
      lan.wait(500);
      ok(works(lan, broker), "the broker works");
    }
    atMost(heap.peak() - before, MOST_FOR_TCP, "the peak");
    const reset = pairs.map(({ peer }) => peer.wasReset);
    equal(reset, [...Array<boolean>(12).fill(true), false, false, false]);
    equal(
      pairs.map(({ user }) => user.ended),
      reset,
    );
    ok(works(lan, lan.inbound()), "a new connection works");
  },

  "resets a closed connection that is staler first, and spares a slow one and a jammed broker"(lan) {
    const [broker, slow, closed] = [lan.outbound(), lan.inbound(), lan.inbound()];
    const resets: number[] = [];
    const pairs = [broker, slow, closed];
    for (const pair of pairs) jam(lan, pair);
    closed.user.close();
    for (let index = 0; index < 4; index++) {
      lan.wait(1000);
      slow.user.read(1);
      pairs.push(lan.inbound());
      jam(lan, pairs.at(-1)!);
      pairs.forEach(({ peer }, at) => peer.wasReset && !resets.includes(at) && resets.push(at));
    }
    equal(resets, [2, 3, 4]);
  },

  "counts input whose connection was reset before the accept"(lan) {
    lan.listener();
    const before = heap.used();
    for (let index = 0; index < 16; index++) {
      const peer = lan.peer();
      peer.send(10_000);
      lan.exchange();
      peer.reset();
      lan.exchange();
    }
    atMost(heap.used() - before, 24 * KB, "the heap in use");
    for (let each; (each = lan.listener().read());) each.close();
    ok(works(lan, lan.inbound()), "a new connection works");
  },

  "resets nobody when the firmware's 14 connections are all busy"(lan) {
    const pairs = [lan.outbound(), ...many(13, () => lan.inbound())];
    // The broker and six requests stream, and seven listeners are told of a change.
    for (const { peer } of pairs.slice(0, 7)) peer.send(600);
    lan.settle();
    for (const [index, { user }] of pairs.entries()) user.send(index < 7 ? 30_000 : 600);
    lan.settle();
    for (const [index, { peer }] of pairs.entries()) equal(peer.received, index < 7 ? 30_000 : 600);
  },

  "sends within half a second what the radio had no buffer for"(lan) {
    const pairs = many(8, () => lan.inbound());
    radio.slowDown();
    for (const { user } of pairs) user.send(100);
    const served = (): number => pairs.filter(({ peer }) => peer.received === 100).length;
    lan.settle();
    equal(served(), 6);
    lan.wait(500);
    equal(served(), 8);
  },

  "gives the whole write window only to a connection that fills it"(lan) {
    const { user } = lan.inbound();
    const windows = [user.window];
    for (const count of [2 * SEGMENT, 10]) {
      user.send(count);
      lan.settle();
      windows.push(user.window);
    }
    equal(windows, [2 * SEGMENT, 4 * SEGMENT, 2 * SEGMENT]);
  },

  "lets go of a closed connection whose peer does not read, but not of one that reads slowly"(lan) {
    const [stuck, slow] = [lan.outbound(), lan.outbound()];
    for (const { user, peer } of [stuck, slow]) {
      peer.appetite = 0;
      peer.setWindow(0xffff);
      lan.settle();
      user.send(4 * SEGMENT);
      user.close();
    }
    for (let round = 0; round < 4; round++) {
      lan.wait(15_000);
      equal(stuck.peer.wasReset, round > 0);
      slow.peer.appetite += SEGMENT;
      slow.peer.setWindow(0xffff);
    }
    lan.settle();
    equal([slow.peer.received, slow.peer.wasReset], [4 * SEGMENT, false]);
  },

  "reaches the broker when accepted connections have every place"(lan) {
    const pairs = many(16, () => lan.inbound());
    const late = lan.peer();
    lan.settle();
    equal(late.established, false);
    ok(works(lan, lan.outbound()), "the broker works");
    equal(pairs.filter(({ user }) => user.ended).length, 1);
  },

  "gives way in order as the heap runs low, and comes back"(lan) {
    const [broker, client, stalled] = [lan.outbound(), lan.inbound(), lan.inbound()];
    // So that the port has its two, also without the stalled one.
    lan.inbound();
    stalled.user.reads = false;
    stalled.peer.send(100);
    const socket = lan.udp({ port: 5353 });
    socket.add(MDNS_GROUP);
    const hears = (to?: string): boolean => {
      lan.datagram(5353, 10, to);
      lan.settle();
      return socket.read() !== undefined;
    };
    const admits = (): boolean => {
      const peer = lan.peer();
      lan.settle();
      lan.listener().read()?.close();
      return !peer.wasReset;
    };
    const at = (freeKB: number): unknown[] => {
      heap.leave(freeKB * KB);
      ok(works(lan, broker, 100) && works(lan, client, 100) && hears(), "what is established goes on");
      equal(broker.user.window, 4 * SEGMENT, "the broker's window");
      return [hears(MDNS_GROUP), admits(), client.user.window / SEGMENT, stalled.user.ended];
    };
    equal(at(26), [true, true, 2, false]);
    equal(at(23), [false, false, 2, false]);
    equal(at(15), [false, false, 1, false]);
    equal(at(7), [false, false, 1, true]);
    equal(at(26), [true, true, 2, true]);
    socket.remove(MDNS_GROUP);
  },

  "admits two connections a port under the floor, so that the device stays within reach"(lan) {
    heap.leave(15 * KB);
    for (const port of [80, 80, 6053]) ok(works(lan, lan.inbound(port)), "it works");
    const third = lan.peer();
    lan.settle();
    ok(third.wasReset, "the third is reset");
  },

  "honours a window that was announced before the heap ran low"(lan) {
    const { user, peer } = lan.inbound();
    heap.leave(4 * KB);
    user.send(user.window);
    lan.settle();
    equal(peer.received, 2 * SEGMENT);
    heap.leave(0);
    user.send(user.window);
    lan.settle();
    ok(user.ended, "without memory it ends, and does not throw");
  },

  "reads nothing if it gives way in the middle of a read"(lan) {
    const [broker, { user, peer }] = [lan.outbound(), lan.inbound()];
    user.reads = false;
    peer.send(100);
    lan.settle();
    heap.leave(4 * KB);
    broker.peer.send(10);
    radio.arrive(1);
    equal(user.socket.read(100), undefined);
    lan.settle();
    equal([user.ended, broker.user.received], [true, 10]);
  },

  "keeps the broker's input while there is no memory to copy it"(lan) {
    const { user, peer } = lan.outbound();
    peer.send(100);
    heap.fail(2);
    lan.settle();
    equal([user.received, radio.buffers()], [0, 1]);
    lan.wait(250);
    equal([user.received, user.ended], [100, false]);
  },

  "survives the failure of each allocation in turn"(lan) {
    lan.listener();
    let nth = 0;
    do {
      heap.fail(++nth);
      const [caller, called] = [lan.peer(), lan.peer(0)];
      const opened: { close(): void }[] = [];
      try {
        for (const peer of [caller, called]) peer.send(1000);
        const users = [lan.keep(new User({ address: REMOTE, port: called.port }))];
        opened.push(users[0]!, lan.udp({ port: 53 }));
        call("xs_net_resolve", REMOTE, () => {});
        lan.datagram(53, 10);
        lan.settle();
        for (let from; (from = lan.listener().read());) users.push(lan.keep(new User({ from })));
        opened.push(...users);
        for (const user of users) user.send(1000);
        lan.settle();
      } catch (error) {
        ok(/no memory for a socket|no socket is free/.test(String(error)), `${String(error)} is expected`);
      }
      for (const each of opened) each.close();
      for (const peer of [caller, called]) peer.reset();
      lan.settle();
      lan.listener().read()?.close();
    } while (heap.fail(0) === 0);
    ok(nth > 30, `${nth} allocations were tried`);
    ok(works(lan, lan.inbound()), "a new connection works");
  },

  "takes a 1.9 MB upload with 12 KB free, a window every round trip"(lan) {
    const size = 1920 * KB;
    heap.leave(12 * KB);
    const { user, peer } = lan.inbound();
    peer.send(size);
    let roundTrips = 0;
    for (; radio.arrive(); roundTrips++) {
      while (turn());
      lan.hear();
    }
    equal(user.received, size);
    atMost(roundTrips, size / (3 * SEGMENT), "the number of round trips");
  },

  "takes an upload that loses segments, while other connections jam"(lan) {
    const { user, peer } = lan.inbound();
    const random = seededRandom(2);
    peer.loses = () => random() < 0.05;
    peer.send(200 * KB);
    for (let round = 0; round < 100 && user.received < peer.total; round++) {
      if (round < 12) jam(lan, lan.inbound());
      lan.wait(250);
    }
    equal(user.received, peer.total);
  },
};
