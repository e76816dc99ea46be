import { seededRandom } from "../../../board/random.js";
import { atMost, equal, ok } from "../assert.js";
import { collectGarbage, fillQueue, heap, turn } from "../host.js";
import { KB, type Lan, type Scenarios } from "./lan.js";
import { MOST_FOR_TCP } from "./memory.js";
import type { Peer } from "./peer.js";
import { radio, REMOTE } from "./radio.js";
import { User } from "./user.js";

const SEEDS = [1, 2, 3, 4, 5, 6];
const STEPS = 3000;
/** 16 connections with 64-bit records, 16 more that wait for the accept, and UDP's queue. */
const MOST_BESIDES = 16 * 500 + 16 * 150 + 4 * KB;

/** Both ends check every byte and every window, and the sanitizer the rest. */
export function wander(lan: Lan, seed: number): void {
  const random = seededRandom(seed);
  const below = (limit: number): number => Math.floor(random() * limit);
  const pick = <T>(list: readonly T[]): T | undefined => list[below(list.length)];
  const size = (): number => 1 + below(pick([4, 700, 6000])!);
  const peers: Peer[] = [];
  let users: User[] = [];
  let received = 0;
  const close = (user?: User): void => {
    user?.close();
    received += user?.received ?? 0;
    users = users.filter((each) => each !== user);
  };
  const recent = (): Peer | undefined => pick(peers.slice(-12));
  const accept = (): void => {
    const from = lan.listener().read();
    // Now and then one is left to the collector.
    if (!from || below(10) === 0) return;
    const user = lan.keep(new User({ from }, below(4) > 0));
    user.reads = below(3) > 0;
    user.onEvent = (event) => (event === "error" ? close(user) : below(60) === 0 && close(pick(users)));
    users.push(user);
  };

  const brokerPeer = lan.peer(0);
  const broker = lan.keep(new User({ address: REMOTE, port: brokerPeer.port }));
  let toBroker = 0;
  const udp = lan.udp({ port: 53 });
  lan.listener();
  if (seed % 2) radio.slowDown();
  lan.settle();
  const before = heap.used();
  heap.peak();

  const steps: [weight: number, step: () => unknown][] = [
    [4, () => peers.push(lan.peer(80, pick([200, 0xffff, 0xffff])))],
    [6, accept],
    [10, () => recent()?.send(size())],
    [10, () => pick(users)?.send(size())],
    [4, () => pick(users)?.read(size())],
    [2, () => recent()?.established && recent()?.setWindow(pick([0, 200, 0xffff])!)],
    [1, () => recent()?.reset()],
    [1, () => pick(peers.slice(-24, -12))?.close()],
    [1, () => close(pick(users))],
    [2, () => brokerPeer.send(size())],
    [2, () => [size()].map((count) => ((toBroker += count), broker.send(count)))],
    [2, () => lan.datagram(53, below(1400))],
    [1, () => udp.read()],
    [12, () => turn()],
    [8, () => lan.hear()],
    [8, () => radio.arrive(below(5))],
    [3, () => lan.settle()],
    [2, () => radio.advance(below(600))],
    [2, () => recent()?.retry()],
    [1, () => below(5) === 0 && fillQueue()],
    [1, () => below(5) === 0 && collectGarbage()],
    [1, () => heap.leave(pick([7, 15, 23, 80, 80, 80])! * KB + 8 * KB)],
  ];
  const deck = steps.flatMap(([weight, step]) => Array<() => unknown>(weight).fill(step));
  for (let count = 0; count < STEPS; count++) pick(deck)!();

  atMost(heap.peak() - before, MOST_FOR_TCP + MOST_BESIDES, "the peak");
  heap.leave(80 * KB);
  peers.forEach((peer) => peer.reset());
  lan.wait(10_000);
  equal([broker.received, brokerPeer.received], [brokerPeer.total, toBroker], "what the broker exchanged");
  equal(users.length, 0, "the number of connections that missed their end");
  ok(received > 20_000, `enough was exchanged: ${received} bytes`);
}

export const random: Scenarios = Object.fromEntries(
  SEEDS.map((seed) => [`survives the random sequence ${seed}`, (lan: Lan) => wander(lan, seed)]),
);
