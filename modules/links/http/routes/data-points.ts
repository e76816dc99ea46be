import { Refusal } from "../../../core/data/errors.js";
import { frozen } from "../../../core/data/frozen.js";
import { JSON_TYPE, type Response } from "../../../core/http/response.js";
import type { Context, Routes } from "./context.js";

function getDataPoints({ device: { dataPoints } }: Context): Response {
  if (!dataPoints) throw new Refusal("data-points: this board has no MCU of its own", 404);
  return { status: 200, type: JSON_TYPE, body: dataPoints.report() };
}

export const DATA_POINT_ROUTES: Routes = frozen([
  { method: "GET", path: "/data-points", start: getDataPoints },
]);
