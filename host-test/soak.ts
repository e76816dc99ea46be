/** The long soak: `[--days N] [--seed N] [profile...]`. Power cuts and crashes fall in the first third. */
import { parseArgs } from "node:util";
import { getHeapSpaceStatistics } from "node:v8";
import { IMAGE } from "../modules/firmware.js";
import { Rig } from "./board/rig.js";
import { Soak } from "./board/soak.js";
import { nodeCrypto } from "./node/crypto.js";
import { startEngine, type Engine } from "./xs/engine.js";

/** V8's own heap wanders by tens of kilobytes. One object lost each minute for ten days is more than this. */
const MAX_NODE_GROWTH = 200_000;
/** By then each kind of trouble has come, and made what it makes only once. */
const XS_WARM_UP_HOURS = 8;
const XS_HOURS = 2;
/** The log, the alarms and the last messages differ by a few slots from one moment to another. */
const MAX_XS_GROWTH = 16;

const { values, positionals } = parseArgs({
  options: { days: { type: "string", default: "30" }, seed: { type: "string", default: "1" } },
  allowPositionals: true,
});
const [hours, seed] = [Number(values.days) * 24, Number(values.seed)];

function heapBytes(): number {
  gc!();
  gc!();
  const spaces = getHeapSpaceStatistics().filter(({ space_name }) => !space_name.includes("code"));
  return spaces.reduce((sum, { space_used_size }) => sum + space_used_size, 0);
}

/** The least of six moments in an hour: work under way, such as a frame on the wire, holds up to 100 slots more. */
async function restingSlots(engine: Engine): Promise<number> {
  let least = Infinity;
  for (let moment = 0; moment < 6; moment++) {
    await engine.evaluate("soak.run(1 / 6, false)");
    least = Math.min(least, await engine.liveSlots());
  }
  return least;
}

/** XS is too slow for a month, but counts to the slot. */
async function slotsGainedOnXs(profile: string): Promise<number> {
  const engine = await startEngine();
  await engine.evaluate(
    `(globalThis.soak = new guest.Soak(guest.startRig("${profile}"), ${seed})).run(${XS_WARM_UP_HOURS}, false)`,
  );
  const before = await restingSlots(engine);
  await engine.evaluate(`soak.run(${XS_HOURS}, false)`);
  const gained = (await restingSlots(engine)) - before;
  engine.close();
  return gained;
}

for (const profile of positionals.length > 0 ? positionals : IMAGE.catalog.genericIds) {
  const rig = new Rig({ crypto: nodeCrypto, profile });
  rig.device.powerOn();
  const soak = new Soak(rig, seed);
  const bytes = soak.gainInLastThird(hours, heapBytes);
  const slots = await slotsGainedOnXs(profile);
  const events = Object.values(soak.counts).reduce((sum, count) => sum + count);
  console.log(
    `${profile.padEnd(18)}${events} events, ${rig.device.boots} boots; heap gained: ${bytes} bytes on Node, ${slots} slots on XS`,
  );
  if (bytes > MAX_NODE_GROWTH || slots > MAX_XS_GROWTH) process.exitCode = 1;
}
