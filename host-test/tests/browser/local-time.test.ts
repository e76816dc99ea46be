import assert from "node:assert/strict";
import { test } from "node:test";
import { parseTimeZone } from "../../../modules/core/time/time-zone.js";
import { HOUR_MS, midnight } from "../../../web/pages/history/local-time.js";

test("a local day begins at the right moment around a change of the clocks", () => {
  for (const [zone, date, start, hours] of [
    ["CET-1CEST,M3.5.0,M10.5.0/3", "2027-03-28", "2027-03-27T23:00Z", 23],
    ["CET-1CEST,M3.5.0,M10.5.0/3", "2027-10-31", "2027-10-30T22:00Z", 25],
    ["CST5CDT,M3.2.0/0,M11.1.0/1", "2027-03-14", "2027-03-14T05:00Z", 23],
    ["EET-2EEST,M3.5.0/0,M10.5.0/0", "2027-10-30", "2027-10-29T21:00Z", 25],
    ["IST-5:30", "2027-12-31", "2027-12-30T18:30Z", 24],
  ] as const) {
    const [year, month, day] = date.split("-").map(Number);
    const [from, to] = [day, day + 1].map((each) =>
      midnight(parseTimeZone(zone, "zone"), year, month - 1, each),
    );
    assert.deepEqual([from, (to - from) / HOUR_MS], [Date.parse(start), hours], `${zone} on ${date}`);
  }
});
