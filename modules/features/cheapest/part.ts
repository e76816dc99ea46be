/** Runs a load in the cheapest hours before a deadline. */
import { frozen } from "../../core/data/frozen.js";
import { numberedId } from "../../core/entities/description.js";
import { json } from "../../core/http/response.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import { endRun, PROGRESS_RECORD, Runner } from "./runner.js";
import { CHEAPEST_SECTION } from "./settings.js";

declare module "../../firmware/device.js" {
  interface Shared {
    cheapest?: Runner;
  }
}

function configure(device: Starting<Device>, fresh: boolean): void {
  const values = device.settings.get("cheapest");
  const index = values.relay - 1;
  const relay = device.switches?.find((each) => each.index === index);
  // A thermostat's relay takes no commands.
  const usable = values.minutes > 0 && relay && device.entities.find(numberedId("relay", index))?.control;
  device.cheapest?.stop();
  endRun(device, usable ? index : undefined);
  if (usable || device.cheapest)
    device.cheapest = usable ? new Runner(device, relay, values, fresh) : undefined;
}

export default frozen<Part>({
  name: "cheapest",
  kind: "feature",
  optional: "in",
  settings: { cheapest: CHEAPEST_SECTION },
  unusedSettings: ({ entities }) =>
    entities.find("relay")?.control || entities.find("relay2")?.control ? [] : ["cheapest"],
  records: [PROGRESS_RECORD],
  routes: [
    {
      method: "GET",
      path: "/cheapest",
      start: ({ cheapest, settings }) =>
        json(
          cheapest?.report() ?? {
            state: settings.get("cheapest").minutes ? "no relay" : "off",
            deadline: null,
            doneMinutes: 0,
            runs: [],
          },
        ),
    },
  ],
  start: (device) => configure(device, false),
  onSettings: (device, section) => {
    if (section === "cheapest") configure(device, true);
    else if (section === "time") device.cheapest?.planAgain();
  },
});
