/** Seeded damage to good input. FUZZ_ROUNDS multiplies the number of cases, and FUZZ_SEED changes them. */
import { seededRandom } from "./common.js";

const ODD_VALUES = [
  null,
  true,
  0,
  -1,
  1.5,
  255,
  1e9,
  1e308,
  -0,
  "",
  " ",
  "on",
  "1,5",
  "0x10",
  "\0",
  "\ud800",
  "a/#",
  "__proto__",
  "é".repeat(300),
  [],
  [[]],
  [null],
  {},
  { length: 1 },
];
const ODD_KEYS = ["__proto__", "constructor", "toString", "length", "", "type", "a.b"];

/** As fast-check takes them. */
export function runsOf(seed, cases) {
  const { FUZZ_SEED = 0, FUZZ_ROUNDS = 1 } = process.env;
  return { seed: seed + Number(FUZZ_SEED), numRuns: Math.ceil(cases * Number(FUZZ_ROUNDS)) };
}

export function fuzzer(firstSeed, cases) {
  const { seed, numRuns } = runsOf(firstSeed, cases);
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (items) => items[below(items.length)];

  function bytes(good) {
    const damaged = [...Buffer.from(good)];
    for (let count = 1 + below(3); count > 0; count--) {
      const at = below(damaged.length + 1);
      pick([
        () => (damaged[at] ^= 1 << below(8)),
        () => (damaged[at] = pick([0, 10, 13, 32, 37, 127, 128, 192, 255, below(256)])),
        () => damaged.splice(at, 1 + below(8)),
        () => damaged.splice(at, 0, ...damaged.slice(below(damaged.length)).slice(0, 40)),
        () => damaged.splice(at, 0, ...Array(below(below(1500))).fill(damaged[at] ?? 0)),
        () => (damaged.length = at),
      ])();
    }
    return Uint8Array.from(damaged);
  }

  /** Changes, adds or drops one thing somewhere in a JSON value. */
  function value(good) {
    if (typeof good === "number" && random() < 0.6) return below(41);
    if (typeof good === "string" && random() < 0.4) return String(Buffer.from(bytes(good)));
    if (typeof good !== "object" || good === null || random() < 0.1) return pick(ODD_VALUES);
    const entries = Object.entries(good);
    const at = below(entries.length);
    if (entries.length === 0 || random() < 0.1)
      entries.push(pick([[pick(ODD_KEYS), pick(ODD_VALUES)], ...entries]));
    else if (random() < 0.15) entries.splice(at, 1);
    else entries[at][1] = value(entries[at][1]);
    return Array.isArray(good) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  }

  return { below, pick, bytes, value, cases: Array.from({ length: numRuns }, (_, index) => index) };
}
