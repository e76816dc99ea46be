import assert from "node:assert/strict";
import { test } from "node:test";
import { BENCH_RULES } from "../../../board/parts/automation/bench-rules.js";
import { fuzzer } from "../../support/fuzz.js";
import { startRig } from "../../support/rig.js";
import { assertAnswered, assertUnharmed } from "../../support/unharmed.js";

test("rules: a damaged one is refused, or runs", () => {
  const fuzz = fuzzer(8, 1500);
  const rig = startRig({ settings: { time: { latitude: 52.5, longitude: 13.4 } } });
  const then = [
    { type: "set", entity: "auto_off", value: 5 },
    { type: "udp", address: "127.0.0.1", port: 9, hex: "00" },
    { type: "http", url: "http://10.0.0.9:8123/hook?power={power}", method: "POST", text: "{relay}" },
    { type: "event", name: "told" },
  ];
  const schedules = [
    { type: "sun", event: "sunset", offset: -30, days: ["mon"], catchUp: true },
    { type: "time", at: "12:30", catchUp: true },
  ].map((when) => ({ ...BENCH_RULES[0], when }));
  const goods = [...BENCH_RULES, ...schedules].flatMap((rule) => [
    rule,
    { ...rule, then, mode: "queued", if: [{ type: "time", from: "01:00", to: "23:00", days: ["mon"] }] },
  ]);
  for (const index of fuzz.cases) {
    const input = fuzz.value(fuzz.pick(goods));
    assertAnswered(
      rig.call(
        "POST",
        "/rules",
        input && typeof input === "object" && !Array.isArray(input)
          ? { ...input, id: `r${index % 16}` }
          : input,
      ),
      input,
    );
    rig.load({ current: fuzz.below(16) });
    rig.set({ relay: "toggle" });
    rig.advance(5000);
    assertUnharmed({ log: rig.log.splice(0).filter((line) => !line.includes("is stopped")) }, input);
  }
  assert.equal(rig.ok("GET", "/rules").length, 16);
});
