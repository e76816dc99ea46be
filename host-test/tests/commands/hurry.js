// Loaded into a command, so that its sleeps jump the clock of the bench at BENCH_URL.
// A jump from outside could fall into one of its requests, which the device would then time out.
/* global fetch */
import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers/promises";

/** Fewer polls make for a quicker test. */
const LEAST_MS = 3000;

timers.setTimeout = async (ms) => {
  const body = JSON.stringify({ ms: Math.max(ms, LEAST_MS) });
  const headers = { connection: "close" };
  await (await fetch(`${process.env.BENCH_URL}/bench/advance`, { method: "POST", headers, body })).text();
};
syncBuiltinESMExports();
