/** Prices, and what the energy has cost. */
import { frozen } from "../../core/data/frozen.js";
import { parsePasted } from "../../core/data/pasted-json.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import { costingOf, LivePrice, PRICE, takePrices } from "./desk.js";
import { LEDGER_RECORD } from "./ledger.js";
import { SUMS_RECORD } from "./periods.js";
import { deletePrices, getCosts, getPrices, postPrices } from "./routes.js";
import { TARIFF_SECTION } from "./settings.js";
import { PRICES_RECORD } from "./tariff.js";

function isPriced({ settings }: Starting<Device>): boolean {
  const { price, rates, exportPrice } = settings.get("tariff");
  return typeof price === "number" || rates !== "" || exportPrice !== 0;
}

function start(device: Starting<Device>): void {
  const { entities, history, meter, records } = device;
  if (meter ?? history) entities.add(PRICE, null, new LivePrice(device));
  // The meter may be what has failed.
  else if (entities.incomplete) entities.markIncomplete();
  if (isPriced(device) || records.has(LEDGER_RECORD) || records.has(PRICES_RECORD))
    costingOf(device).update();
}

export default frozen<Part>({
  name: "cost",
  kind: "feature",
  optional: "in",
  safeMode: 1,
  settings: { tariff: TARIFF_SECTION },
  unusedSettings: ({ history, meter, switches }) =>
    (meter ?? history ?? switches?.length) ? [] : ["tariff"],
  records: [LEDGER_RECORD, SUMS_RECORD, PRICES_RECORD],
  routes: [
    { method: "GET", path: "/history/cost", start: getCosts },
    { method: "GET", path: "/prices", start: getPrices },
    { method: "POST", path: "/prices", receive: postPrices },
    { method: "DELETE", path: "/prices", start: deletePrices },
  ],
  inbox: {
    name: "prices",
    // An empty message only clears a retained one.
    take: (device, payload, retained) =>
      payload.length > 0 && takePrices(device, parsePasted(payload, "prices"), retained),
  },
  start,
  onSettings(device, section) {
    if (section === "tariff" && (device.costing || isPriced(device))) costingOf(device).onSettings();
  },
});
