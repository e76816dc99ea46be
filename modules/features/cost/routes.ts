import { parsePasted } from "../../core/data/pasted-json.js";
import { parseChoice } from "../../core/data/schema.js";
import { queryOf, type Request } from "../../core/http/request.js";
import { JSON_TYPE, jsonList, type Response } from "../../core/http/response.js";
import { isoTime } from "../../core/time/calendar.js";
import type { Device } from "../../firmware/device.js";
import { takePrices } from "./desk.js";
import { nameOf, STEPS, sumsWith } from "./periods.js";

export function getPrices({ costing }: Device): Response {
  const list = costing?.tariff.list;
  const body = list
    ? `{"start":"${isoTime(list.start)}","minutes":${list.step / 60_000},"prices":${list.text()}}`
    : '{"start":null,"minutes":60,"prices":[]}';
  return { status: 200, type: JSON_TYPE, body };
}

export function postPrices(device: Device, body: Uint8Array): Response {
  takePrices(device, parsePasted(body, "body"));
  return getPrices(device);
}

export function deletePrices(device: Device): Response {
  takePrices(device, undefined);
  return getPrices(device);
}

export function getCosts({ costing, records }: Device, request: Request): Response {
  const step = STEPS.indexOf(parseChoice(STEPS, queryOf(request, "step") || "day", "step"));
  const csv = parseChoice(["json", "csv"], queryOf(request, "format") || "json", "format") === "csv";
  const mark = costing?.ledger.mark;
  const sums = mark ? sumsWith(records, step, mark.periods[step]!, mark.sums[step]!) : [];
  // In the order of time, which is not that of filing if the clock was ever put back.
  const places = Array.from({ length: sums.length / 2 }, (_, index) => 2 * index).sort(
    (a, b) => sums[a]! - sums[b]!,
  );
  if (!csv) return jsonList(places, (at) => ({ start: nameOf(step, sums[at]!), cost: sums[at + 1] }));
  const lines = places.map((at) => `${nameOf(step, sums[at]!)},${sums[at + 1]}\r\n`);
  return { status: 200, type: "text/csv", body: `start,cost\r\n${lines.join("")}` };
}
