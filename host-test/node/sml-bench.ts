/** Measures the SML parser beside smartmeter-obis, in turns, on the same whole frames. */
import { createRequire } from "node:module";
import { SmlFramer } from "../../drivers/utility/sml-framer.js";
import { VirtualClock } from "../board/clock.js";
import { Mains } from "../board/mains.js";
import { smlReadings } from "../board/parts/utility-meters/sml.js";
import { chunkedSource } from "../board/parts/utility-meters/source.js";
import { report } from "../report.js";

const ROUNDS = 7;
const ROUND_MS = 200;
const VALUES_PER_FRAME = 15;

type RivalClass = new (
  options: { debug: number },
  onResult: (error: Error | null, values: object | null) => void,
) => { handleMessage(frame: Buffer): void };

const Rival = createRequire(import.meta.url)("smartmeter-obis/lib/protocols/SmlProtocol") as RivalClass;
const mains = new Mains(new VirtualClock());
const frames = Array.from({ length: 50 }, (_, index) => {
  mains.load = { voltage: 225 + index / 5, current: index / 3, powerFactor: index % 2 ? 1 : -1 };
  return Buffer.from(smlReadings(mains));
});

let values = 0;
const rival = new Rival({ debug: 0 }, (_, result) => (values += Object.keys(result ?? {}).length));
const framer = new SmlFramer(
  { capacity: 3072, serverId: "" },
  { onFrame: (frame) => (values += [...frame.readings()].length), onProblem() {} },
);

function framesPerSecond(parse: (frame: Buffer) => void): number {
  const start = performance.now();
  let count = (values = 0);
  for (; performance.now() - start < ROUND_MS; count += frames.length) frames.forEach(parse);
  if (values !== count * VALUES_PER_FRAME) throw new Error("the benchmark is void: values are missing");
  return Math.round((1000 * count) / (performance.now() - start));
}

let [ours, theirs] = [0, 0];
for (let round = 0; round < ROUNDS; round++) {
  const wattlet = framesPerSecond((frame) => framer.readFrom(chunkedSource(frame, frame.length)));
  const other = framesPerSecond((frame) => rival.handleMessage(frame));
  [ours, theirs] = [Math.max(ours, wattlet), Math.max(theirs, other)];
}
report(
  { framesPerSecond: ours, smartmeterObisFramesPerSecond: theirs, ratio: Number((ours / theirs).toFixed(1)) },
  { ratio: { min: 1 } },
);
