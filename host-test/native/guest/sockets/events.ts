import Listener from "../../../../modules/platform/esp32/sockets/listener.js";
import TCP from "../../../../modules/platform/esp32/sockets/tcp.js";
import { equal, ok } from "../assert.js";
import { call, collectGarbage, fillQueue, stressCollector, turn } from "../host.js";
import type { Scenarios } from "./lan.js";
import { radio, REMOTE } from "./radio.js";

export const events: Scenarios = {
  "closes inside each callback, with more events due"(lan) {
    for (const last of ["readable", "writable", "error"] as const) {
      const { user, peer } = lan.inbound();
      user.onEvent = (event) => event === last && user.close();
      user.send(10);
      turn();
      peer.send(10);
      peer.close();
      lan.settle();
      equal([user.events.at(-1), peer.sawFin], [last, true]);
    }
  },

  "closes the other sockets, and the listener, inside a callback"(lan) {
    const pairs = [lan.inbound(), lan.inbound(), lan.inbound()];
    const [first, second, third] = pairs.map(({ user }) => user);
    second!.onEvent = () => [first!, third!, lan.listener()].forEach((each) => each.close());
    for (const { peer } of pairs) peer.send(10);
    lan.settle();
    equal([first!.received, second!.received, third!.received], [10, 10, 0]);

    const listener = lan.listener(81, () => listener.close());
    const peer = lan.peer(81);
    lan.settle();
    ok(peer.sawFin, "the waiting connection is closed");
  },

  "closes with events queued"(lan) {
    const { user, peer } = lan.inbound();
    const udp = lan.udp({ port: 53, onReadable: () => ok(false, "a closed socket is silent") });
    peer.send(10);
    lan.datagram(53, 10);
    lan.exchange();
    user.close();
    udp.close();
    ok(turn(), "a message was queued");
    equal(user.events, ["writable"]);
  },

  "keeps an open socket and its callbacks from the collector"(lan) {
    const peer = lan.peer(0);
    const seen: string[] = [];
    new TCP({
      address: REMOTE,
      port: peer.port,
      onWritable: () => seen.push("writable"),
      onReadable(this: TCP, count) {
        seen.push(`read ${this.read(count)?.byteLength}`);
      },
      onError(this: TCP) {
        seen.push("error");
        this.close();
      },
    });
    for (const step of [() => {}, () => peer.send(5), () => peer.close()]) {
      collectGarbage();
      step();
      lan.settle();
    }
    equal(seen, ["writable", "read 5", "error"]);
  },

  "closes an accepted socket that is dropped"(lan) {
    lan.listener();
    const peer = lan.peer();
    peer.send(100);
    lan.settle();
    ok(lan.listener().read(), "a connection waits");
    collectGarbage();
    lan.settle();
    equal([peer.sawFin, peer.wasReset], [true, false]);
  },

  "works while XS collects at every allocation"(lan) {
    lan.listener();
    const peer = lan.peer();
    peer.send(100);
    const got: unknown[] = [];
    const udp = lan.udp({ port: 53 });
    lan.datagram(53, 3);
    lan.exchange();

    stressCollector(true);
    new Listener({ port: 81, onReadable() {} }).close();
    const user = lan.accept();
    user.send(50);
    call("xs_net_resolve", REMOTE, (...answer: unknown[]) => got.push(answer));
    const packet = udp.read()!;
    udp.write(new Uint8Array(packet), packet.address, packet.port);
    while (turn());
    stressCollector(false);

    lan.settle();
    equal([user.received, peer.received, got, lan.datagrams.length], [100, 50, [[REMOTE, REMOTE]], 1]);
  },

  "puts one message in XS's queue, however much happens"(lan) {
    const pairs = [lan.inbound(), lan.inbound(), lan.outbound()];
    for (const { peer } of pairs) {
      peer.fragment = 1;
      peer.send(50);
    }
    lan.exchange();
    equal(fillQueue(), 31, "the room in the queue");
  },

  "leaves what is raised in a turn for the next"(lan) {
    const { user, peer } = lan.inbound();
    user.onEvent = () => {
      peer.send(1);
      lan.exchange();
    };
    peer.send(1);
    lan.exchange();
    turn();
    user.onEvent = undefined;
    equal(user.received, 1);
    turn();
    equal(user.received, 2);
  },

  "loses no event while XS's queue is full"(lan) {
    const { user, peer } = lan.inbound();
    fillQueue();
    peer.send(10);
    peer.close();
    lan.exchange();
    radio.advance(100);
    lan.settle();
    equal(user.received, 0);
    lan.wait(10);
    equal([user.received, user.ended], [10, true]);
  },

  "goes on after a full queue when there was no memory for a timer"(lan) {
    const { user, peer } = lan.inbound();
    fillQueue();
    radio.loseNextTimer();
    peer.send(10);
    lan.wait(250);
    equal(user.received, 0);
    peer.send(10);
    lan.settle();
    equal(user.received, 20);
  },
};
