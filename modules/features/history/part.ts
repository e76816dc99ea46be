/** Serves the readings that a meter has stored. */
import { frozen } from "../../core/data/frozen.js";
import type { Part } from "../../firmware/part.js";
import { getHistory } from "./routes.js";

export default frozen<Part>({
  name: "history",
  kind: "feature",
  routes: [{ method: "GET", path: "/history", start: getHistory }],
});
