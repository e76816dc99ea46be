import { frozen } from "../../../core/data/frozen.js";

/**
 * What is added to a meter's import and export totals to give the history's counters, which run on through a change of
 * profile. It is of the meter that counted last. A utility meter's two are in 0.1 Wh. A chip's are in mWh, and are
 * followed by the number of outlets in each sum.
 */
export const METER_OFFSETS_RECORD = frozen({ key: "meterOffsets", version: 1 });
