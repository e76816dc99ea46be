import Listener from "../../../../modules/platform/esp32/sockets/listener.js";
import { atMost, equal, ok, throws } from "../assert.js";
import { heap, turn } from "../host.js";
import { KB, type Scenarios } from "./lan.js";
import { DEVICE, radio, REMOTE, stream } from "./radio.js";
import { User } from "./user.js";

export const tcp: Scenarios = {
  "accepts, answers and closes in order"(lan) {
    const counts: number[] = [];
    lan.listener(80, (count) => counts.push(count));
    const { user, peer } = lan.inbound();
    peer.send(300);
    lan.settle();
    user.send(500);
    user.close();
    lan.settle();
    equal(counts, [1]);
    equal([user.events, user.received], [["writable", "readable"], 300]);
    equal([peer.received, peer.sawFin, peer.wasReset], [500, true, false]);
    equal(lan.listener().read(), undefined);
  },

  "listens before there is an address, and again on a port that was just in use"(lan) {
    radio.setAddress("0.0.0.0");
    lan.listener();
    radio.setAddress(DEVICE);
    const { user, peer } = lan.inbound();
    user.close();
    peer.close();
    lan.settle();
    lan.listener().close();
    const again = lan.keep(new Listener({ port: 80, onReadable() {} }));
    lan.peer();
    lan.settle();
    ok(again.read(), "the new listener accepts");
  },

  "connects, and is writable only then"(lan) {
    const peer = lan.peer(0);
    const user = lan.keep(new User({ address: REMOTE, port: peer.port }));
    while (turn());
    equal(user.events, []);
    lan.settle();
    equal([user.events, peer.established], [["writable"], true]);
  },

  "reports a refusal, silence, no route and a lost address through onError"(lan) {
    const refusing = lan.peer(0);
    refusing.reset();
    const refused = lan.keep(new User({ address: REMOTE, port: refusing.port }));
    const unheard = lan.keep(new User({ address: REMOTE, port: 9 }));
    lan.settle();
    equal([refused.events, unheard.events], [["error"], []]);
    lan.wait(60_000);
    equal(unheard.events, ["error"]);

    const { user } = lan.outbound();
    radio.setAddress("0.0.0.0");
    const unrouted = lan.keep(new User({ address: REMOTE, port: 9 }));
    lan.settle();
    equal([user.events, unrouted.events], [["writable", "error"], ["error"]]);
    equal(user.socket.write(stream(0, 1)), undefined);
  },

  "carries data both ways in fragments"(lan) {
    for (const [fragment, readSize] of [
      [1, 7],
      [7, 1],
      [333, 1024],
      [720, 100],
    ] as const) {
      for (const { user, peer } of [lan.inbound(), lan.outbound()]) {
        const total = 300 * Math.min(fragment, readSize, 60);
        peer.fragment = fragment;
        user.readSize = readSize;
        peer.send(total);
        for (let sent = 0; sent < total; sent += total / 20) user.send(total / 20);
        lan.wait(500);
        equal([user.received, peer.received], [total, total]);
      }
    }
  },

  "sends a turn's writes in one segment, and the next turn's at once with nodelay and heap to spare"(lan) {
    const sent = (nodelay: boolean, freeKB: number): number[] => {
      heap.leave(freeKB * KB);
      const peer = lan.peer(0);
      const user = lan.keep(new User({ address: REMOTE, port: peer.port }, nodelay));
      lan.settle();
      for (const counts of [[1, 2, 3], [4], [5]]) {
        for (const count of counts) user.send(count);
        turn();
      }
      lan.hear();
      const atOnce = peer.received;
      lan.settle();
      return [atOnce, peer.received, peer.segments];
    };
    equal(sent(true, 80), [10, 15, 3]);
    equal(sent(false, 80), [6, 15, 2]);
    equal(sent(true, 15), [6, 15, 2]);
  },

  "holds back a peer while input is unread, and goes on after a read"(lan) {
    const { user, peer } = lan.inbound();
    user.reads = false;
    peer.send(20_000);
    lan.wait(1000);
    equal([user.readable, peer.acknowledged], [2880, 2880]);
    user.reads = true;
    user.read();
    lan.settle();
    equal(user.received, 20_000);
  },

  "closes the write window while the peer does not read, and opens it again"(lan) {
    const { user, peer } = lan.outbound();
    peer.setWindow(0);
    lan.settle();
    user.send(20_000);
    lan.wait(5000);
    equal([user.window, user.written, peer.received], [0, 2880, 0]);
    throws(() => user.socket.write(stream(0, 1)), "would block");
    peer.setWindow(0xffff);
    lan.settle();
    equal(peer.received, 20_000);
  },

  "takes its whole window a byte a turn, in few segments"(lan) {
    const { user, peer } = lan.outbound();
    const before = heap.used();
    peer.deaf = true;
    while (user.window > 0) {
      user.send(1);
      turn();
    }
    equal([user.written, user.ended], [2880, false]);
    atMost(heap.used() - before, 5500, "the heap that it holds");
    lan.hear();
    peer.deaf = false;
    lan.wait(10_000);
    equal(peer.received, 2880);
  },

  "serves a peer with a tiny window"(lan) {
    const { user, peer } = lan.inbound(80, 100);
    user.send(10_000);
    lan.settle();
    equal([peer.received, user.ended], [10_000, false]);
  },

  "tells of the peer's close only when its last bytes are read"(lan) {
    const { user, peer } = lan.inbound();
    user.reads = false;
    peer.send(1000);
    peer.close();
    lan.settle();
    user.read(999);
    user.send(10);
    lan.settle();
    equal([user.ended, peer.received], [false, 10]);
    user.read();
    lan.settle();
    equal([user.ended, user.received], [true, 1000]);
  },

  "delivers a last answer when it closes with input unread"(lan) {
    const { user, peer } = lan.inbound();
    user.reads = false;
    peer.send(1000);
    lan.settle();
    user.send(1400);
    user.close();
    lan.settle();
    equal([peer.received, peer.sawFin, peer.wasReset], [1400, true, false]);
  },

  "survives a reset or a close before the accept, and keeps what was sent"(lan) {
    lan.listener();
    for (const end of ["reset", "close"] as const) {
      const peer = lan.peer();
      peer.send(100);
      lan.exchange();
      peer[end]();
      lan.settle();
      const user = lan.accept();
      lan.settle();
      equal([user.received, user.ended], [100, true]);
    }
  },

  "survives a reset after the peer's close, with input unread"(lan) {
    const { user, peer } = lan.inbound();
    peer.send(100);
    peer.close();
    lan.exchange();
    peer.reset();
    lan.exchange();
    equal(user.socket.write(stream(0, 1)), undefined);
    lan.settle();
    equal([user.received, user.ended], [100, true]);
  },

  "keeps 16 connections waiting, resets the next, and closes them with the listener"(lan) {
    const counts: number[] = [];
    lan.listener(80, (count) => counts.push(count));
    const peers = Array.from({ length: 17 }, (_, index) => {
      const peer = lan.peer();
      lan.exchange();
      // These give their place in lwIP back, but not their place in the queue.
      if (index < 8) peer.reset();
      return peer;
    });
    lan.settle();
    equal([counts, peers[15]!.wasReset, peers[16]!.wasReset], [[16], false, true]);
    lan.listener().close();
    lan.settle();
    equal(peers.filter((peer) => peer.sawFin).length, 8);
  },

  "resets a handshake whose listener has closed"(lan) {
    lan.listener();
    const peer = lan.peer();
    radio.arrive();
    lan.listener().close();
    lan.settle();
    ok(peer.wasReset, "the peer is reset");
  },

  "names the cause of a wrong call"(lan) {
    const { user, peer } = lan.inbound();
    equal(user.socket.read(1), undefined);
    peer.send(10);
    lan.exchange();
    for (const count of [11, 0, -1]) throws(() => user.socket.read(count), "not that many bytes wait");
    throws(() => user.socket.write(new Uint8Array(65_537)), "would block");
    throws(() => new User({ from: user.socket }), "the socket is in use");
    throws(() => new User({ from: lan.listener() as never }), "invalid");
    throws(() => new User({ address: "broker", port: 1 }), "invalid address");
    throws(() => new User({ address: REMOTE, port: 65_536 }), "not from 0 to 65535");
    throws(() => new Listener({ port: 80, onReadable() {} }), "the port is in use");
    user.close();
    user.close();
    throws(() => user.socket.read(1), "the socket is closed");
    throws(() => user.socket.write(stream(0, 1)), "the socket is closed");
  },
};
