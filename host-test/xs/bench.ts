import { report } from "../report.js";
import { startEngine, type Engine } from "./engine.js";

/** Long enough for the log's ring, the only thing that is meant to grow, to fill. */
const WARM_UP_HOURS = 4;

async function onFreshEngine<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
  const engine = await startEngine();
  return work(engine).finally(() => engine.close());
}

async function countLeakedSlots(engine: Engine): Promise<number> {
  await engine.evaluate(`guest.liveHours(globalThis.rig = guest.startRig(), ${WARM_UP_HOURS})`);
  const before = await engine.liveSlots();
  await engine.evaluate("guest.liveHours(rig, 24)");
  return (await engine.liveSlots()) - before;
}

function countUtilityBytecodes(protocol: string): Promise<Record<string, number>> {
  return onFreshEngine((engine) => engine.evaluate(`guest.countUtilityBytecodes("${protocol}")`));
}

report(
  {
    ...(await onFreshEngine((engine) => engine.evaluate<Record<string, number>>("guest.countBytecodes()"))),
    ...(await countUtilityBytecodes("dsmr")),
    ...(await countUtilityBytecodes("sml")),
    leakedSlotsPerDay: await onFreshEngine(countLeakedSlots),
  },
  {
    meterFrameBytecodes: { max: 8000 },
    commandBytecodes: { max: 3000 },
    getStateBytecodes: { max: 12_000 },
    dsmrBytecodesPerByte: { max: 75 },
    smlBytecodesPerByte: { max: 125 },
    leakedSlotsPerDay: { max: 0 },
  },
);
