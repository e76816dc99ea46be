import assert from "node:assert/strict";
import { test } from "node:test";
import { offsetAt, parseTimeZone } from "../../../modules/core/time/time-zone.js";
import { RIG_EPOCH_MS } from "../../board/rig.js";
import { startRig, unpoweredRig } from "../support/rig.js";

test("POSIX zones agree with the host's zone database, every half hour around each change", () => {
  for (const [timeZone, posix] of Object.entries({
    "Europe/Berlin": "CET-1CEST,M3.5.0,M10.5.0/3",
    "America/New_York": "est5edt, m3.2.0, m11.1.0",
    "Australia/Lord_Howe": "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0",
    "Europe/Dublin": "IST-1GMT0,M10.5.0,M3.5.0/1",
    "America/Nuuk": "<-02>2<-01>,M3.5.0/-1,M10.5.0/0",
    "Asia/Kathmandu": "<+0545>-5:45",
  })) {
    const zone = parseTimeZone(posix, "zone");
    const format = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
    const expected = (ms) => Date.parse(`${format.format(ms).replace(" ", "T")}Z`) - ms;
    for (let day = Date.UTC(2027, 0); day < Date.UTC(2029, 0); day += 86_400_000) {
      const step = expected(day) === expected(day + 86_400_000) ? 86_400_000 : 1_800_000;
      for (let ms = day; ms < day + 86_400_000; ms += step)
        assert.equal(offsetAt(zone, ms), expected(ms), `${posix} at ${ms}`);
    }
  }
});

test("Julian days, with and without 29 February", () => {
  const summerOn = (rules, day) =>
    offsetAt(parseTimeZone(`AAA0BBB,${rules}`, "zone"), Date.UTC(2028, 1, day, 12)) > 0;
  assert.deepEqual(
    [summerOn("J60,J300", 29), summerOn("J60,J300", 30), summerOn("59,300", 29)],
    [false, true, true],
  );
});

test("the date comes from NTP, which is retried, or from the user", () => {
  const rig = unpoweredRig({ settings: { time: { zone: "EST5EDT,M3.2.0,M11.1.0" } } });
  rig.device.lan.ntpAnswers = false;
  rig.device.powerOn();
  rig.advance(300_000);
  assert.equal(rig.ok("GET", "/info").time, null);
  assert.equal(rig.call("POST", "/time", { epochMs: 1_800_000_000 }).status, 400);
  rig.ok("POST", "/time", { epochMs: Date.UTC(2027, 6) });
  assert.equal(rig.ok("GET", "/info").utcOffset, -4 * 3600);
  rig.device.lan.ntpAnswers = true;
  rig.advance(60_000);
  assert.equal(rig.ok("GET", "/info").time, RIG_EPOCH_MS + rig.device.clock.now);
});

test("a zone's name, or one without its rules, is refused with an example", () => {
  for (const zone of ["Europe/Berlin", "CET-1CEST", "AAA25"])
    assert.match(
      startRig().call("PATCH", "/settings", { time: { zone } }).body.error,
      /^time.zone: .*such as/,
    );
});

test("an offset means what it does in a date, UTC+1 stays POSIX, and a refusal names the cause", () => {
  const rig = startRig();
  for (const [zone, hours] of Object.entries({
    "+01:00": 1,
    "-0330": -3.5,
    " +5:45": 5.75,
    "-8": -8,
    "UTC+1": -1,
  })) {
    rig.configure({ time: { zone } });
    rig.powerCut();
    assert.equal(rig.ok("GET", "/info").utcOffset, hours * 3600, zone);
  }
  for (const [zone, cause] of Object.entries({
    CET: /no list of/,
    "CET-1CEST": /summer time/,
    "+25": /not a time zone/,
  }))
    assert.match(rig.call("PATCH", "/settings", { time: { zone } }).body.error, cause);
});
