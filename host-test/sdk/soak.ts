/** The soak in the SDK's simulator: `[--hours N] [--seed N] [profile...]`. */
import { parseArgs } from "node:util";
import { IMAGE } from "../../modules/firmware.js";
import { prepareSimulator, startGuest } from "./simulator.js";

/** The log, the alarms and the last messages differ by less than this from one moment to another. */
const MAX_GROWTH = 1024;

const { values, positionals } = parseArgs({
  options: { hours: { type: "string", default: "12" }, seed: { type: "string", default: "1" } },
  allowPositionals: true,
});
const soak = { hours: Number(values.hours), seed: Number(values.seed) };

// The soak's own calls lie under the firmware's, and together they overflow the chip's stack.
await prepareSimulator("host-test/sdk/guest/soak-manifest.json");
for (const profile of positionals.length > 0 ? positionals : IMAGE.catalog.genericIds) {
  let outcome = "";
  const stop = await startGuest(
    { port: 0, benchPort: 0, profile, settings: {}, soak },
    (line) => (outcome = line),
  );
  stop();
  const gained = Number(/^gained (-?\d+)$/.exec(outcome)?.[1]);
  console.log(`${profile.padEnd(18)}${Number.isNaN(gained) ? outcome : `heap gained: ${gained} bytes`}`);
  if (!(gained <= MAX_GROWTH)) process.exitCode = 1;
}
process.exit();
