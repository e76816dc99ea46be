import { Refusal } from "../../../core/data/errors.js";
import { frozen } from "../../../core/data/frozen.js";
import { JSON_TYPE, type Response } from "../../../core/http/response.js";
import type { Context, Routes } from "./context.js";

function getMeter({ device: { utilityMeter } }: Context): Response {
  if (!utilityMeter) throw new Refusal("meter: this board reads no utility meter", 404);
  return { status: 200, type: JSON_TYPE, body: utilityMeter.report() };
}

export const METER_ROUTES: Routes = frozen([{ method: "GET", path: "/meter", start: getMeter }]);
