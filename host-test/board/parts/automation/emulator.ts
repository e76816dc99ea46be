import { frozen } from "../../../../modules/core/data/frozen.js";
import type { Emulator } from "../../emulator.js";
import { BENCH_RULES } from "./bench-rules.js";

export default frozen<Emulator>({ workload: BENCH_RULES.map((body) => ({ path: "/rules", body })) });
