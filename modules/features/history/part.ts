/** Serves the readings that a meter has stored. */
import { frozen } from "../../core/data/frozen.js";
import type { Part } from "../../firmware/part.js";
import { METER_OFFSETS_RECORD } from "../shared/history/offsets.js";
import { PERIODS_RECORD } from "../shared/history/periods.js";
import { CORRECTIONS_RECORD } from "../shared/history/time-corrections.js";
import { getHistory } from "./routes.js";

export default frozen<Part>({
  name: "history",
  kind: "feature",
  records: [CORRECTIONS_RECORD, METER_OFFSETS_RECORD, PERIODS_RECORD],
  routes: [{ method: "GET", path: "/history", start: getHistory }],
});
