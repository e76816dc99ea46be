import { timed, type Step } from "./step.js";
import { amount } from "./words.js";

const REQUESTS = 20;
const LEAST_REQUESTS = 3;
const BUDGET_MS = 5000;
/** With Bluetooth on, Wi-Fi sleeps between beacons, and a router may hold a packet for three of them: 307 ms. */
const MEDIAN_MS = 400;
const SLOWEST_MS = 2000;

export const REACTION: Step = {
  name: "Reaction time",
  expected: `half of the answers within ${amount(MEDIAN_MS, "ms")}, and all within ${amount(SLOWEST_MS, "ms")}`,
  async run(check, { figures, problems }) {
    const { device, operator, stop } = check;
    const end = operator.now() + BUDGET_MS;
    const times: number[] = [];
    do times.push(await timed(check, () => device.call("GET", "/state")));
    while (!stop.aborted && times.length < (operator.now() < end ? REQUESTS : LEAST_REQUESTS));
    times.sort((one, other) => one - other);
    const [median, slowest] = [times[times.length >> 1]!, times.at(-1)!];
    figures.push(
      `${times.length} requests for the state`,
      `median ${amount(median, "ms")}`,
      `slowest ${amount(slowest, "ms")}`,
    );
    if (median > MEDIAN_MS || slowest > SLOWEST_MS) problems.push("it answers too slowly");
  },
};
