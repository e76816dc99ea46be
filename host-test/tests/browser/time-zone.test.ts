import assert from "node:assert/strict";
import { test } from "node:test";
import { offsetAt, parseTimeZone } from "../../../modules/core/time/time-zone.js";
import { posixTimeZone } from "../../../web/time-zone.js";

const NOW = new Date("2024-06-15T12:00Z");
const HALF_HOUR_MS = 1_800_000;

const ZONES = {
  UTC: "<+00>0",
  "Asia/Kathmandu": "<+0545>-5:45",
  "Europe/London": "<+00>0<+01>,M3.5.0/1,M10.5.0",
  "America/New_York": "<-05>5<-04>,M3.2.0,M11.1.0",
  "America/St_Johns": "<-0330>3:30<-0230>,M3.2.0,M11.1.0",
  "America/Santiago": "<-04>4<-03>,M9.2.0/0,M4.1.0/0",
  "Australia/Sydney": "<+10>-10<+11>,M10.1.0,M4.1.0/3",
  "Australia/Lord_Howe": "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0",
};

for (const [name, expected] of Object.entries(ZONES)) {
  test(`${name} becomes a POSIX zone that the device reads right all year`, () => {
    process.env.TZ = name;
    assert.equal(posixTimeZone(NOW), expected);
    const zone = parseTimeZone(expected, "zone");
    for (let at = Date.UTC(2024, 0); at < Date.UTC(2025, 0); at += HALF_HOUR_MS)
      assert.equal(offsetAt(zone, at), 0 - new Date(at).getTimezoneOffset() * 60_000);
  });
}
