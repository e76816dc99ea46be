import assert from "node:assert/strict";
import { test } from "node:test";
import { RIG_TOPIC, startRig } from "../../support/rig.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const BERLIN = { server: "", zone: "CET-1CEST,M3.5.0,M10.5.0/3" };

const say = (text = "x") => ({ type: "mqtt", topic: "said", text });
const set = (entity, value) => ({ type: "set", entity, value });
const wait = (seconds) => ({ type: "delay", seconds });

function withRules(rules, options) {
  const rig = startRig(options);
  rules.forEach((rule, index) => rig.ok("POST", "/rules", { id: `r${index}`, then: [say()], ...rule }));
  return Object.assign(rig, {
    said: () => rig.sent("said"),
    run(watts, ms) {
      rig.load({ current: watts / 230 });
      rig.advance(ms);
    },
    click(times = 1) {
      for (let count = 0; count < times; count++) {
        rig.press(80);
        rig.advance(120);
      }
      rig.advance(400);
    },
  });
}

test("rules are saved, replaced and deleted, outlast a power cut, and go with a factory reset", () => {
  const rig = withRules([
    { when: { type: "Boot" }, then: [set("Relay", " ON ")] },
    { when: { type: "time", at: "6.05" } },
  ]);
  assert.equal(rig.relay.closed, false, "saving is not starting");
  rig.ok("POST", "/rules", { ...rig.ok("GET", "/rules")[1], name: "<b>Früh</b>" });
  rig.powerCut();
  assert.equal(rig.relay.closed, true);
  assert.deepEqual(
    rig.ok("DELETE", "/rules?id=R0").map(({ id, name, when }) => [id, name, when.at]),
    [["r1", "<b>Früh</b>", "06:05"]],
  );
  assert.equal(rig.call("DELETE", "/rules?id=r0").status, 404);
  rig.press(3500);
  rig.advance(3000);
  rig.configure({});
  assert.deepEqual(rig.ok("GET", "/rules"), []);
});

test("a rule that cannot work is refused with the place and the reason", () => {
  const rig = withRules([]);
  for (const [rule, reason] of [
    [{ id: " " }, /rule.id: is required/],
    [{ when: { type: "sunset" } }, /rule.when.type: must be one of/],
    [{ when: { type: "time", at: "24:00" } }, /rule.when.at: must be a time/],
    [{ when: { type: "time", at: "1:00", days: [] } }, /needs a day/],
    [{ when: { type: "change", entity: "pwoer" } }, /there is no "pwoer"/],
    [{ when: { type: "change", entity: "relay", to: "open" } }, /relay is never "open"/],
    [{ when: { type: "threshold", entity: "power" } }, /either above or below/],
    [{ when: { type: "threshold", entity: "relay", above: 1 } }, /not a number/],
    [{ when: { type: "button", button: 2 } }, /no button 2/],
    [{ if: [{ type: "state", entity: "relay" }] }, /rule.if\[0\]: needs is/],
    [{ then: [] }, /needs an action/],
    [{ then: [set("power", 1)] }, /rule.then\[0\]: power: is read-only/],
    [{ then: [set("relay", "maybe")] }, /must be true or false/],
    [{ then: [{ type: "mqtt", topic: "a/#" }] }, /must not hold/],
    [{ then: [{ type: "udp", address: "lamp", port: 1, text: "x" }] }, /IPv4/],
    [{ then: [{ type: "uart", hex: "01" }] }, /has no uart/],
    [{ then: Array(8).fill(say("x".repeat(128))) }, /longer than 1024 bytes/],
  ])
    assert.match(
      rig.call("POST", "/rules", { id: "a", when: { type: "boot" }, then: [say()], ...rule }).body.error,
      reason,
    );
  const add = (id) => rig.call("POST", "/rules", { id, when: { type: "boot" }, then: [say()] }).status;
  assert.deepEqual(rig.ok("GET", "/rules"), []);
  for (let count = 0; count < 32; count++) assert.equal(add(`r${count}`), 200);
  assert.deepEqual([add("more"), add("r3")], [409, 200]);
});

test("a threshold waits out its hold time, and counts again only past the hysteresis", () => {
  const rig = withRules([
    { when: { type: "threshold", entity: "power", above: 1000, hysteresis: 200, for: 10 } },
  ]);
  rig.set({ relay: true });
  const counts = [
    [1100, 8],
    [900, 3],
    [1100, 8],
    [1100, 5],
    [900, 20],
    [1100, 20],
    [700, 3],
    [1100, 12],
  ].map(([watts, seconds]) => {
    rig.run(watts, seconds * 1000);
    return rig.said().length;
  });
  assert.deepEqual(counts, [0, 0, 0, 1, 1, 1, 1, 2]);
});

test("a silent meter is not a low reading", () => {
  const rig = withRules([
    { when: { type: "threshold", entity: "voltage", below: 200 } },
    { when: { type: "change", entity: "voltage" } },
  ]);
  rig.board.meter.silent = true;
  rig.advance(MINUTE);
  assert.equal(rig.state().voltage, null);
  rig.board.meter.silent = false;
  rig.advance(MINUTE);
  assert.deepEqual(rig.said(), []);
});

test("buttons, intervals and links trigger, under conditions, and messages wait for the broker", () => {
  const rig = withRules([
    {
      when: { type: "button", press: "double" },
      if: [{ type: "state", entity: "relay", is: "on" }],
      then: [say("double {relay} {nothing}")],
    },
    { when: { type: "link", link: "wifi", state: "down" }, then: [say("lost"), { type: "tone", tone: 2 }] },
    {
      when: { type: "interval", seconds: 600 },
      if: [{ type: "link", link: "mqtt", state: "up" }],
      then: [say("tick")],
    },
    { when: { type: "interval", seconds: 1 }, enabled: false },
  ]);
  for (const clicks of [2, 1, 2]) rig.click(clicks);
  rig.device.wifi.up = false;
  rig.advance(15 * MINUTE);
  rig.device.wifi.up = true;
  rig.advance(20 * MINUTE);
  assert.deepEqual(rig.said(), ["double true {nothing}", "lost", "tick", "tick"]);
  assert.deepEqual(rig.board.ear.tones, [2]);
});

test("single ignores, restart begins again, and queued runs at most four more times", () => {
  const heard = ["single", "restart", "queued"].map((mode) => {
    const rig = withRules([
      { mode, when: { type: "button", press: "double" }, then: [say("<"), wait(30), say(">")] },
    ]);
    for (let count = 0; count < 7; count++) rig.click(2);
    rig.advance(10 * MINUTE);
    return rig.said().join("");
  });
  assert.deepEqual(heard, ["<>", "<<<<<<<>", "<><><><><>"]);
});

test("a rule that is deleted does not finish its run", () => {
  const rig = withRules([
    { when: { type: "button", press: "double" }, then: [wait(30), set("relay", true)] },
  ]);
  rig.click(2);
  rig.ok("DELETE", "/rules?id=r0");
  rig.advance(MINUTE);
  assert.equal(rig.relay.moves, 0);
});

test("a time comes once a day across daylight saving, also in the skipped and the repeated hour", () => {
  for (const [start, expected] of [
    [Date.UTC(2027, 2, 27), ["27T01:30", "27T06:00", "28T01:00", "28T05:00", "29T00:30"]],
    [Date.UTC(2027, 9, 30), ["30T00:30", "30T05:00", "31T00:30", "31T06:00", "01T01:30"]],
  ]) {
    const rig = withRules(
      [
        { when: { type: "time", at: "02:30" } },
        { when: { type: "time", at: "07:00", days: ["sat", "sun"] } },
      ],
      { profile: "cover", settings: { time: BERLIN } },
    );
    rig.ok("POST", "/time", { epochMs: start });
    const times = [];
    for (let ms = 0; ms < 60 * HOUR; ms += 30 * MINUTE) {
      rig.advance(ms ? 30 * MINUTE : 100);
      while (times.length < rig.said().length) times.push(new Date(start + ms).toISOString().slice(8, 16));
    }
    assert.deepEqual(times, expected);
  }
});

test("setting the clock does not run what it skips, and an unknown time runs nothing", () => {
  const night = { type: "time", from: "22:00", to: "06:00", days: ["fri"] };
  const rig = withRules(
    [
      { when: { type: "time", at: "12:00" } },
      { when: { type: "button" }, if: [night], then: [say("night")] },
    ],
    { profile: "cover", settings: { time: { server: "" } } },
  );
  rig.advance(25 * HOUR);
  rig.click();
  for (const [day, hour] of [
    [8, 11.5],
    [8, 12.5],
    [8, 5],
    [8, 23],
    [9, 5],
    [9, 23],
  ]) {
    rig.ok("POST", "/time", { epochMs: Date.UTC(2027, 0, day) + hour * HOUR });
    rig.click();
  }
  assert.deepEqual(rig.said(), ["night", "night"]);
});

test("a rule that feeds itself is stopped and reported: directly, through another, the load or the broker", () => {
  const change = { type: "change", entity: "relay" };
  for (const [rules, mostMoves] of [
    [[{ when: change, then: [set("relay", "toggle")] }], 3],
    [[{ when: change, then: [wait(5), set("relay", "toggle")] }], 3],
    [
      [
        { when: change, then: [set("led", "toggle")] },
        { when: { type: "change", entity: "led" }, then: [set("relay", "toggle")] },
      ],
      3,
    ],
    [
      [
        { when: { type: "threshold", entity: "power", above: 100 }, then: [set("relay", false)] },
        {
          when: { type: "threshold", entity: "power", below: 10, atStart: false },
          then: [set("relay", true)],
        },
      ],
      30,
    ],
    [[{ when: change, then: [{ type: "mqtt", topic: `${RIG_TOPIC}/relay/set`, text: "toggle" }] }], 30],
  ]) {
    const rig = withRules(rules);
    rig.load({ current: 2 });
    rig.set({ relay: true });
    for (let second = 0; second < 300; second++) {
      rig.advance(1000);
      for (const { topic, payload } of rig.broker.published.splice(0))
        if (topic.endsWith("/set")) rig.broker.send(topic, payload);
    }
    assert.ok(rig.relay.moves <= mostMoves, `${rig.relay.moves} moves`);
    const stopped = rig.ok("GET", "/rules").find((rule) => rule.stopped);
    assert.match(rig.log.join("\n"), new RegExp(`E .*rule: ${stopped.id} is stopped`));
    assert.equal(rig.state().fault, true);
    rig.ok("POST", "/rules", { ...stopped, enabled: false });
    assert.equal(rig.state().fault, false);
  }
});

test("someone who plays with the button is not taken for a loop", () => {
  const when = { type: "change", entity: "button", to: "single" };
  const rig = withRules([{ when, then: [set("relay", "toggle")] }], {
    settings: { button: { toggle: "never" } },
  });
  for (let press = 0; press < 30; press++) rig.click();
  assert.equal(rig.relay.moves, 30);
  assert.equal(rig.state().fault, false);
});

test("a rule that answers its own change once is not taken for a loop", () => {
  const rig = withRules([
    { when: { type: "change", entity: "relay" }, then: [wait(5), set("relay", false)] },
  ]);
  for (let count = 0; count < 20; count++) {
    rig.set({ relay: true });
    rig.advance(20_000);
  }
  assert.deepEqual([rig.relay.moves, rig.state().fault], [40, false]);
});

test("the protection outranks a rule, even one that resets it first", () => {
  const every = { type: "interval", seconds: 5 };
  const rig = withRules([
    { when: every, then: [set("relay", true)] },
    { when: every, then: [set("reset_protection", true), set("relay", true)] },
  ]);
  rig.run(5000, 5 * MINUTE);
  assert.deepEqual([rig.relay.moves, rig.state().protection], [2, "overpower"]);
  assert.match(rig.log.join("\n"), /rule: r0: relay: tripped by overpower/);
});

test("actions reach UDP and the UART, as text or bytes", () => {
  const long = "0123456789".repeat(12);
  const then = [
    { type: "udp", address: "127.0.0.1", port: 9, hex: "01 FF" },
    { type: "uart", text: long },
    { type: "uart", text: long },
    { type: "uart", hex: "0d0a" },
  ];
  const rig = withRules([{ when: { type: "button" }, then }], {
    profile: { buttons: [{ pin: 0 }], uart: { rx: 4, tx: 5 } },
  });
  const [datagrams, written] = [[], []];
  rig.device.lan.onDatagram = (bytes, ...to) => datagrams.push([...bytes, ...to]);
  rig.board.spare.onBytes = (bytes) => written.push(bytes);
  rig.click();
  rig.advance(1000);
  assert.deepEqual(datagrams, [[1, 255, "127.0.0.1", 9]]);
  assert.equal(String(Buffer.concat(written)), `${long}${long}\r\n`);
});
