/**
 * The long soak: `[--days N] [--seed N] [--layout twin|recovery] [--share K/N] [--no-xs] [board...]`.
 * Power cuts, crashes and updates fall in the first third.
 */
import { parseArgs } from "node:util";
import { LAYOUT_NAMES } from "../../board/flash/layouts.js";
import { startEngine, type Engine } from "../../xs/engine.js";
import { BOARDS, profileOf, startSoak } from "./boards.js";
import { liveBytes } from "./heap.js";

/** The virtual flash is in the same heap. One object lost each quarter of an hour for ten days is more than this. */
const MAX_NODE_GROWTH = 30_000;
/** By then each kind of trouble has come, and made what it makes only once. */
const XS_WARM_UP_HOURS = 8;
const XS_HOURS = 2;
/** The log, the alarms and the last messages differ by a few slots from one moment to another. */
const MAX_XS_GROWTH = 16;

const { values, positionals } = parseArgs({
  options: {
    days: { type: "string", default: "30" },
    seed: { type: "string", default: "1" },
    layout: { type: "string" },
    share: { type: "string", default: "1/1" },
    "no-xs": { type: "boolean" },
  },
  allowPositionals: true,
});
const [hours, seed] = [Number(values.days) * 24, Number(values.seed)];
const [share, shares] = values.share.split("/").map(Number);
const layouts = LAYOUT_NAMES.filter((name) => name === (values.layout ?? name));
const boards = (positionals.length > 0 ? positionals : BOARDS).filter((_, at) => at % shares === share - 1);
if (!(hours > 0 && Number.isInteger(seed) && layouts.length > 0 && boards.length > 0))
  throw new Error(
    "give --days above 0, a whole --seed, --layout twin or recovery, and a --share such as 1/2",
  );

/** The virtual store gains records for days. Each takes slots here, and none on the chip. */
async function slotsWithoutStore(engine: Engine): Promise<number> {
  const values = await engine.evaluate<string>("rig.device.storage.volumes.takeOut()");
  const slots = await engine.liveSlots();
  await engine.evaluate(`rig.device.storage.volumes.putBack(${JSON.stringify(values)})`);
  return slots;
}

/** The least of six moments in an hour: work under way, such as a frame on the wire, holds up to 100 slots more. */
async function restingSlots(engine: Engine): Promise<number> {
  let least = Infinity;
  for (let moment = 0; moment < 6; moment++) {
    await engine.evaluate("soak.run(1 / 6, false)");
    least = Math.min(least, await slotsWithoutStore(engine));
  }
  return least;
}

/** XS is too slow for a month, but counts to the slot. */
async function slotsGainedOnXs(board: string): Promise<number> {
  const engine = await startEngine();
  try {
    await engine.evaluate(`void (globalThis.rig = guest.startRig(${JSON.stringify(profileOf(board))}))`);
    await engine.evaluate(`(globalThis.soak = new guest.Soak(rig, ${seed})).run(${XS_WARM_UP_HOURS}, false)`);
    const before = await restingSlots(engine);
    await engine.evaluate(`soak.run(${XS_HOURS}, false)`);
    return (await restingSlots(engine)) - before;
  } finally {
    engine.close();
  }
}

/** A failure does not end the others' runs. */
async function report(board: string, where: string, run: () => Promise<[string, boolean]>): Promise<void> {
  const [outcome, passed] = await run().catch((error) => [error.message, false]);
  console.log(`${board.padEnd(20)}${where.padEnd(10)}${passed ? "" : "FAILED: "}${outcome}`);
  if (!passed) process.exitCode = 1;
}

for (const board of boards) {
  for (const layout of layouts)
    await report(board, layout, async () => {
      const { rig, soak } = startSoak(board, layout, seed);
      soak.run(hours / 3, true);
      soak.run(hours / 3, false);
      const before = await liveBytes();
      soak.run(hours / 3, false);
      const bytes = (await liveBytes()) - before;
      const events = Object.values(soak.counts).reduce((sum, count) => sum + count);
      return [`${events} events, ${rig.device.boots} boots; ${bytes} bytes gained`, bytes <= MAX_NODE_GROWTH];
    });
  if (!values["no-xs"])
    await report(board, "on XS", async () => {
      const slots = await slotsGainedOnXs(board);
      return [`${slots} slots gained`, slots <= MAX_XS_GROWTH];
    });
}
