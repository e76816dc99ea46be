import assert from "node:assert/strict";
import { test } from "node:test";
import { contacts, moves } from "../../support/relay-boards.js";
import { trueSun } from "../../support/sky.js";
import { onXs } from "../../support/xs.js";
import { DAY, HOUR, MINUTE, scheduleRig, set, tell } from "./schedule-rig.js";

const at = (time, action, more) => ({
  id: `at${time.replace(":", "")}`,
  when: { type: "time", at: time, catchUp: true },
  then: [action, tell(time)].flat(),
  ...more,
});
const MORNING = [at("07:00", set(true)), at("09:00", set(false))];
const told = (rig) => rig.told.map(({ text }) => text);

/** It is Monday, 4 January 2027, at noon. */
function withRules(rules, time, options) {
  const rig = scheduleRig(time, options);
  rig.ok("POST", "/rules", rules);
  return rig;
}

test("a sun rule keeps to its own weekday at the date line, and past midnight", () => {
  for (const [zone, latitude, longitude, event, offset, friday] of [
    ["+14:00", 1.87, -157.4, "sunrise", 0, "2027-06-17T10:00Z"],
    ["-11:00", -14.28, -170.7, "sunset", 0, "2027-06-18T11:00Z"],
    ["+12:00", -16.8, 180, "sunrise", -480, "2027-06-17T12:00Z"],
    ["UTC0", 64.15, -21.94, "sunset", 0, "2027-06-18T12:00Z"],
    ["+08:00", 39.47, 75.99, "sunset", 720, "2027-06-17T16:00Z"],
  ]) {
    const rig = scheduleRig({ zone, latitude, longitude });
    rig.cutUntil("2027-06-16T00:00");
    const when = { type: "sun", event, offset, days: ["fri"] };
    const [{ nextRun }] = rig.ok("POST", "/rules", { when, then: [tell("x")] });
    rig.advance(5 * DAY);
    const expected = trueSun(event, latitude, longitude, Date.parse(friday)) + offset * MINUTE;
    assert.deepEqual(
      rig.told.map((run) => run.at),
      [Date.parse(nextRun)],
      zone,
    );
    assert.ok(Math.abs(rig.told[0].at - expected) < MINUTE, zone);
  }
});

test("without a location a sun rule is refused, and in the polar night it says so and does not run", () => {
  const rig = scheduleRig();
  const rule = { when: { type: "sun", event: "sunset", catchUp: true }, then: [tell("x")] };
  assert.match(rig.call("POST", "/rules", rule).body.error, /^rule.when: .*time.latitude/);
  assert.match(rig.call("GET", "/sun").body.error, /time.latitude/);
  rig.configure({ time: { latitude: 78.22, longitude: 15.63 } });
  const [{ polar, nextRun }] = rig.ok("POST", "/rules", rule);
  assert.deepEqual([polar, nextRun], ["night", null]);
  assert.deepEqual(rig.ok("GET", "/sun"), { sunrise: null, sunset: null, polar: "night" });
  rig.advance(HOUR);
  assert.equal(rig.log.filter((line) => line.includes("no sunset today: polar night")).length, 1);
  rig.cutUntil("2027-06-21T12:00");
  assert.equal(rig.ok("GET", "/sun").polar, "day");
  assert.deepEqual(rig.told, []);
});

test("of two missed times only the later acts, and once", () => {
  const rig = withRules(MORNING);
  rig.cutUntil("2027-01-05T10:00");
  assert.deepEqual([told(rig), rig.relay.moves], [["09:00"], 0]);
  rig.cutUntil("2027-01-06T08:00");
  assert.equal(rig.relay.closed, true);
  const writes = rig.device.storage.stateWrites;
  rig.cutUntil("2027-01-06T08:30");
  assert.deepEqual(told(rig), ["09:00", "07:00"]);
  assert.ok(rig.device.storage.stateWrites - writes <= 1, "only the relay's own state");
});

test("a later time overtakes only what it sets too, also if it does not catch up itself", () => {
  const rig = withRules([
    at("07:00", [set(true), set(true, "relay2")]),
    at("09:00", set(false), { when: { type: "time", at: "09:00" } }),
    at("09:30", set(false, "relay2"), { if: [{ type: "time", days: ["sun"] }] }),
  ]);
  rig.cutUntil("2027-01-05T10:00");
  assert.deepEqual([told(rig), rig.relay.moves, rig.state().relay2], [["07:00"], 0, true]);
});

test("a switch while the date is unknown stands if it came later, also through another cut", () => {
  for (const [switchedAt, cutAgain, expected] of [
    ["06:30", false, true],
    ["07:30", false, false],
    ["07:30", true, false],
  ]) {
    const rig = withRules(MORNING);
    rig.cutUntil("2027-01-05T06:00", false);
    rig.until(`2027-01-05T${switchedAt}`);
    rig.set({ relay: false });
    rig.until("2027-01-05T08:00");
    if (cutAgain) rig.cutUntil("2027-01-05T08:05", false);
    rig.ntpReturns();
    assert.equal(rig.relay.closed, expected);
    rig.cutUntil("2027-01-05T08:30");
    assert.equal(rig.told.length, Number(expected));
  }
});

test("a rule does not catch up on times before it was saved, switched on, or moved by the zone", () => {
  const [rule] = MORNING;
  for (const prepare of [
    (rig) => rig.ok("POST", "/rules", rule),
    (rig) => (rig.cutUntil("2027-01-04T12:10", false), rig.ok("POST", "/rules", rule)),
    (rig) => {
      rig.ok("POST", "/rules", { ...rule, enabled: false });
      rig.until("2027-01-05T08:00");
      rig.ok("PATCH", "/rules?id=at0700", { enabled: true });
    },
    (rig) => {
      rig.ok("POST", "/rules", rule);
      rig.until("2027-01-05T06:30");
      rig.configure({ time: { zone: "+01:00" } });
    },
  ]) {
    const rig = scheduleRig();
    prepare(rig);
    rig.cutUntil(rig.now() + HOUR);
    assert.deepEqual(rig.told, []);
    rig.cutUntil(rig.now() + DAY);
    assert.deepEqual(told(rig), ["07:00"]);
  }
});

test("a clock that is set back repeats nothing, through a restart too", () => {
  const rig = withRules(MORNING);
  rig.until("2027-01-06T10:00");
  rig.configure({ time: { server: "" } });
  for (const cut of [false, true]) {
    if (cut) rig.powerCut();
    rig.ok("POST", "/time", { epochMs: Date.UTC(2027, 0, 5, 6) });
    rig.advance(2 * DAY);
    assert.equal(rig.told.length, 4);
  }
  rig.advance(2 * HOUR);
  assert.equal(rig.told.length, 5);
});

test("a trip holds against a missed time, and against running a rule now", () => {
  const rig = withRules([MORNING[0]], {}, { profile: "plug-bl0940" });
  rig.load({ current: 25 });
  rig.set({ relay: true });
  rig.advance(MINUTE);
  const { moves } = rig.relay;
  rig.cutUntil("2027-01-05T08:00");
  assert.equal(rig.call("POST", "/rules/run?id=at0700").status, 409);
  assert.deepEqual([rig.relay.closed, rig.relay.moves], [false, moves]);
});

test("a thermostat catches up on its mode and its latest target, unless someone has set it", () => {
  const programme = [
    at("05:00", set("heat", "climate")),
    at("06:00", set(21, "climate.target")),
    at("08:00", set(17, "climate")),
  ];
  const rig = withRules(programme, {}, { profile: "thermostat" });
  rig.cutUntil("2027-01-05T09:00");
  const { mode, target } = rig.state().climate;
  assert.deepEqual([mode, target, told(rig)], ["heat", 17, ["05:00", "08:00"]]);
  rig.cutUntil("2027-01-06T07:00", false);
  rig.set({ climate: { target: 19 } });
  rig.ntpReturns();
  assert.equal(rig.state().climate.target, 19);
});

test("a rule gets an id, is switched and run, and shows its last and next run", () => {
  const { id, ...unnamed } = MORNING[0];
  const rig = withRules([unnamed, { ...unnamed, id: "time-1" }]);
  const shown = ([{ id, lastRun, nextRun }]) => [id, lastRun?.slice(5, 16), nextRun?.slice(5, 16)];
  assert.deepEqual(shown(rig.ok("GET", "/rules")), ["time-2", undefined, "01-05T07:00"]);
  rig.ok("PATCH", "/rules?id=time-2", { enabled: "off" });
  assert.deepEqual(shown(rig.ok("POST", "/rules/run?id=time-2")), ["time-2", "01-04T12:00", undefined]);
  assert.equal(rig.relay.closed, true);
  rig.ok("PATCH", "/rules?id=time-2", { enabled: true });
  rig.until("2027-01-05T07:30");
  rig.cutUntil("2027-01-05T08:00");
  assert.deepEqual(shown(rig.ok("GET", "/rules")), ["time-2", "01-05T07:00", "01-06T07:00"]);
  assert.equal(rig.call("POST", "/rules/run?id=none").status, 404);
});

test("32 rules run in order and come back from a backup, and the last one is stopped if it loops", () => {
  const rig = scheduleRig();
  const times = Array.from({ length: 31 }, (_, index) => `13:${10 + index}`);
  for (const time of times) rig.ok("POST", "/rules", at(time, []));
  rig.ok("POST", "/rules", { when: { type: "change", entity: "relay" }, then: [set("toggle")] });
  const other = scheduleRig();
  other.ok("POST", "/restore", rig.ok("GET", "/backup"));
  other.advance(2 * HOUR);
  assert.deepEqual(told(other), times);
  other.set({ relay: true });
  other.advance(1000);
  assert.deepEqual(
    other.ok("GET", "/rules").flatMap(({ id, stopped }) => (stopped ? id : [])),
    ["change-1"],
  );
});

test("rules may have 16 KB together, as 16 of the longest do", () => {
  const rig = scheduleRig();
  const long = (id, pad) => ({
    id,
    name: "n".repeat(pad),
    enabled: true,
    when: { type: "boot" },
    if: [],
    then: Array(5).fill(tell("x".repeat(120))),
    mode: "single",
  });
  const pad = 1024 - JSON.stringify(long("r10", 0)).length;
  for (let count = 10; count < 26; count++) rig.ok("POST", "/rules", long(`r${count}`, pad));
  rig.ok("POST", "/rules", rig.ok("PATCH", "/rules?id=r10", { enabled: false })[0]);
  assert.match(rig.call("POST", "/rules", MORNING[0]).body.error, /together .* 16384 bytes/);
});

test("on XS, 32 sun rules are listed, and the latest is made up", async (t) => {
  const play = (startRig) => {
    const rig = startRig("plug-bl0940", { time: { latitude: "52,52° N", longitude: "13°24′E" } });
    rig.advance(5000);
    for (let offset = 0; offset < 32; offset++) {
      const when = { type: "sun", event: "sunset", offset, catchUp: true };
      rig.request(
        "POST",
        "/rules",
        JSON.stringify({ when, then: [{ type: "set", entity: "relay", value: offset === 31 }] }),
      );
    }
    rig.device.lan.epochMs += 6 * 3_600_000;
    rig.device.reset("power-on");
    rig.advance(15_000);
    const rules = JSON.parse(rig.request("GET", "/rules").text);
    return [rig.state().relay, rules.filter(({ lastRun }) => lastRun).map(({ id }) => id), rules[0].nextRun];
  };
  const [relay, ran, next] = await onXs(t, play);
  assert.deepEqual([relay, ran], [true, ["sun-32"]]);
  assert.ok(Math.abs(Date.parse(next) - trueSun("sunset", 52.52, 13.4, Date.UTC(2027, 0, 5))) < MINUTE);
});

test("a missed countdown gives way to a later off, of a rule or a person", () => {
  const countdown = at("13:00", set(7200, "countdown2"));
  const ruled = withRules([countdown, at("14:00", set(false, "relay2"))]);
  ruled.cutUntil("2027-01-04T14:30");
  assert.equal(moves(ruled), 0);
  for (const [switched, on] of [
    ["relay2", false],
    ["relay", true],
  ]) {
    const rig = withRules([countdown]);
    rig.cutUntil("2027-01-04T14:30", false);
    rig.set({ [switched]: false });
    rig.ntpReturns();
    assert.deepEqual(contacts(rig), [false, on]);
  }
});

test("a missed on gives way to a later one of its interlock, of a rule or a person", () => {
  const pair = { profile: { relays: [{ pin: 4 }, { pin: 26 }], interlock: [[1, 2]] } };
  const ruled = withRules([at("13:00", set(true)), at("14:00", set(true, "relay2"))], {}, pair);
  ruled.cutUntil("2027-01-04T14:30");
  assert.deepEqual([contacts(ruled), moves(ruled)], [[false, true], 1]);
  for (const relay2 of [true, false]) {
    const rig = withRules([at("13:00", set(true))], {}, pair);
    rig.cutUntil("2027-01-04T14:30", false);
    rig.set({ relay2 });
    rig.ntpReturns();
    assert.deepEqual(contacts(rig), [!relay2, relay2]);
  }
});
