import fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { cheapestPieces, cheapestRun } from "../../../../modules/features/cheapest/plan.js";
import { failing, startFallible } from "../../support/failing.js";
import { contacts } from "../../support/relay-boards.js";
import { startRig } from "../../support/rig.js";

const MINUTE = 60_000;
/** From the rig's noon. The cheapest are at 13, 16 and 15 h. */
const PRICES = { start: "2027-01-04T12:00", prices: [0.5, -0.1, 0.9, 0.2, 0.1, 0.6] };

test("a plan costs what the best of all plans does", () => {
  const sum = (list) => list.reduce((total, price) => total + price, 0);
  const quarters = fc.array(fc.integer({ min: -3, max: 6 }), { minLength: 2, maxLength: 100 });
  const property = fc.property(
    quarters,
    fc.nat(14),
    fc.nat(14),
    fc.nat(),
    fc.boolean(),
    (prices, from, cut, pick, running) => {
      const byMinute = prices.flatMap((price) => Array(15).fill(price));
      const to = byMinute.length - cut;
      const minutes = 1 + (pick % (to - from));
      const open = byMinute.slice(from, to);
      const starts = Array.from({ length: open.length - minutes + 1 }, (_, start) => start);
      for (const [runs, least] of [
        [
          cheapestPieces(prices, [from, to], minutes, running),
          sum(open.toSorted((a, b) => a - b).slice(0, minutes)),
        ],
        [
          [cheapestRun(prices, [from, to], minutes)],
          Math.min(...starts.map((at) => sum(open.slice(at, at + minutes)))),
        ],
      ]) {
        const used = runs.flatMap((run) => byMinute.slice(...run));
        assert.deepEqual([used.length, sum(used)], [minutes, least]);
        assert.ok(runs[0][0] >= from && runs.at(-1)[1] <= to);
        assert.ok(runs.slice(1).every(([start], index) => start > runs[index][1]));
      }
    },
  );
  fc.assert(property, { seed: 21, numRuns: 200 });
});

function startLoad(cheapest, prices = PRICES, options = {}) {
  const rig = startRig(options);
  const now = () => rig.device.lan.epochMs + rig.device.clock.now;
  const switchings = [];
  let closed = false;
  rig.broker.recording = false;
  // Until the date has been checked.
  rig.advance(3000);
  if (prices) rig.ok("POST", "/prices", prices);
  rig.configure({ cheapest: { deadline: "18:00", ...cheapest } });
  return Object.assign(rig, {
    /** Returns the minutes at which the relay has switched so far, in UTC. */
    until(time, day = "2027-01-04") {
      while (now() < Date.parse(`${day}T${time}Z`)) {
        rig.advance(MINUTE - ((now() + MINUTE / 2) % MINUTE));
        if (rig.relay.closed !== closed) switchings.push(new Date(now()).toISOString().slice(11, 16));
        closed = rig.relay.closed;
      }
      return switchings.join(" ");
    },
    outage(minutes) {
      rig.device.lan.epochMs += minutes * MINUTE;
      rig.powerCut();
    },
    plan: () => rig.ok("GET", "/cheapest"),
  });
}

test("it runs in the cheapest pieces, and shows them", () => {
  const rig = startLoad({ minutes: 150 });
  assert.deepEqual(rig.plan(), {
    state: "waiting",
    deadline: "2027-01-04T18:00:00Z",
    doneMinutes: 0,
    runs: [
      { from: "2027-01-04T13:00:00Z", to: "2027-01-04T14:00:00Z" },
      { from: "2027-01-04T15:30:00Z", to: "2027-01-04T17:00:00Z" },
    ],
  });
  assert.equal(rig.until("17:30"), "13:00 14:00 15:30 17:00");
  assert.deepEqual([rig.plan().state, rig.plan().doneMinutes], ["done", 150]);
  rig.outage(1);
  assert.equal(rig.until("18:10"), "13:00 14:00 15:30 17:00");
});

test("it keeps to one run, and to an earliest start", () => {
  assert.equal(startLoad({ minutes: 120, unbroken: true }).until("18:00"), "15:00 17:00");
  assert.equal(startLoad({ minutes: 60, earliest: "2 pm" }).until("18:00"), "16:00 17:00");
});

test("with no prices, or only some, it finishes by each deadline", () => {
  const rig = startLoad({ minutes: 30, deadline: "13" }, null);
  rig.until("13:05");
  rig.outage(23 * 60);
  assert.equal(rig.until("13:05", "2027-01-05"), "12:30 13:00 12:30 13:00");
  const some = startLoad({ minutes: 90, deadline: "16:00" }, { ...PRICES, prices: [0.5, 0.1] });
  assert.equal(some.until("16:05"), "13:00 14:30");
});

test("the deadline is local on the night that summer time starts", () => {
  const settings = { time: { zone: "CET-1CEST,M3.5.0,M10.5.0/3" } };
  const rig = startLoad({ minutes: 180, earliest: "01:00", deadline: "04:00" }, null, { settings });
  rig.outage((Date.parse("2027-03-27T22:30Z") - Date.parse("2027-01-04T12:00Z")) / MINUTE);
  assert.equal(rig.until("02:30", "2027-03-28"), "23:00 02:00");
});

test("what a power cut or a trip has taken is made up", () => {
  const cut = startLoad({ minutes: 120 });
  cut.until("13:30");
  cut.outage(40);
  assert.equal(cut.until("17:30"), "13:00 14:11 15:30 17:00");

  const tripped = startLoad({ minutes: 120 });
  tripped.until("13:30");
  tripped.load({ current: 25 });
  tripped.until("13:40");
  assert.equal(tripped.plan().state, "blocked");
  tripped.load({ current: 1 });
  tripped.set({ relay: true });
  tripped.until("17:30");
  assert.deepEqual(
    [tripped.plan().state, tripped.plan().doneMinutes, tripped.relay.closed],
    ["done", 120, false],
  );
});

test("one run goes on at once after a power cut, past the deadline if need be", () => {
  const rig = startLoad({ minutes: 60, deadline: "14:00", unbroken: true });
  rig.until("13:30");
  rig.outage(10);
  assert.match(rig.until("14:30"), /^13:00 14:1[01]$/);
});

test("a person's off or on stands until the deadline", () => {
  const off = startLoad({ minutes: 120 });
  off.until("13:30");
  off.set({ relay: false });
  off.until("14:00");
  off.outage(1);
  assert.equal(off.until("17:30"), "13:00 13:31");
  assert.equal(off.plan().state, "off by hand");

  const on = startLoad({ minutes: 30, deadline: "15:00" });
  on.until("12:10");
  on.set({ relay: true });
  assert.equal(on.until("15:05"), "12:11 15:00");
});

test("time by hand counts, and switching the plan off ends its run", () => {
  const rig = startLoad({ minutes: 60 });
  rig.set({ relay: true });
  rig.until("12:20");
  rig.set({ relay: false });
  assert.equal(rig.until("13:30"), "12:00 12:21 13:20");
  rig.configure({ cheapest: { minutes: 0 } });
  assert.deepEqual([rig.relay.closed, rig.plan().state], [false, "off"]);
});

test("a time that is none, or a run that cannot fit, is refused", () => {
  const rig = startRig();
  for (const cheapest of [{ deadline: "25:00" }, { deadline: "" }, { minutes: 61, earliest: "06:00" }])
    assert.match(rig.call("PATCH", "/settings", { cheapest }).body.error, /^cheapest\.(deadline|minutes):/);
});

const PLAIN = { profile: { relays: [{ pin: 4 }] } };

test("a run ends with its plan, also by a factory reset or in safe mode", () => {
  const inSafeMode = (rig) => {
    for (let crashes = 0; crashes < 5; crashes++) {
      rig.device.crash("no such thing");
      rig.advance(5000);
    }
    rig.configure({ cheapest: { minutes: 0 } });
    rig.set({ restart: true });
  };
  for (const end of [(rig) => rig.ok("POST", "/reset"), inSafeMode]) {
    const rig = startLoad({ minutes: 30, deadline: "12:30" }, null, PLAIN);
    assert.equal(rig.relay.closed, true);
    end(rig);
    rig.advance(5000);
    assert.equal(rig.relay.closed, false);
  }
});

test("a new time zone moves the plan at once", () => {
  const rig = startLoad({ minutes: 60, deadline: "13:05" }, null, PLAIN);
  rig.configure({ time: { zone: "EST5" } });
  assert.equal(rig.plan().deadline, "2027-01-04T18:05:00Z");
  assert.equal(rig.until("12:20"), "");
});

test("it keeps to its own relay when an earlier one could not start", () => {
  const expanders = [{ chip: "mcp23017", sda: 21, scl: 22, address: 32 }];
  const rig = startFallible({
    profile: { expanders, relays: [{ pin: 0, expander: 1 }, { pin: 4 }, { pin: 26 }] },
  });
  rig.configure({ cheapest: { minutes: 30, deadline: "12:30", relay: 2 } });
  rig.reboot(failing("expanders"));
  rig.advance(5000);
  assert.deepEqual(contacts(rig), [false, true, false]);
});

test("its settings show where a thermostat leaves it a relay", () => {
  const shows = (relays) =>
    "cheapest" in startRig({ profile: { relays, thermostat: {} } }).ok("GET", "/settings");
  assert.deepEqual([shows([{ pin: 4 }]), shows([{ pin: 4 }, { pin: 26 }])], [false, true]);
});
