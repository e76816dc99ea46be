import assert from "node:assert/strict";
import { test } from "node:test";
import { RIG_EPOCH_MS } from "../board/rig.js";
import { startEngine } from "../xs/engine.js";
import { assertNear } from "./support/common.js";
import { assertValidDiscovery } from "./support/discovery-rules.js";
import { RIG_ID, RIG_TOPIC } from "./support/rig.js";
import { onXs } from "./support/xs.js";
import { SAMPLE_PROFILES } from "./support/profiles.js";

test("on XS the plug boots, switches, meters, serves and keeps its total", async (t) => {
  const seen = await onXs(
    t,
    (startRig, topic) => {
      const rig = startRig();
      rig.device.mains.load = { voltage: 230, current: 8, powerFactor: 0.5 };
      rig.broker.send(`${topic}/relay/set`, "ON");
      rig.advance(1_800_000);
      const [state, retained] = [rig.state(), Object.fromEntries(rig.broker.retained)];
      const refusal = rig.request("PATCH", "/settings", '{"relay": {"powerOn": "perhaps"}}');
      const closed = rig.device.board.relays[0].closed;
      rig.device.reset("power-on");
      rig.advance(2000);
      return { state, retained, refusal, closed, after: rig.state(), crashes: rig.device.crashes };
    },
    RIG_TOPIC,
  );
  const discovery = `homeassistant/device/${RIG_ID}/config`;
  assertValidDiscovery(discovery, JSON.parse(seen.retained[discovery]));
  assert.deepEqual([seen.closed, seen.crashes, seen.refusal.status], [true, 0, 400]);
  assertNear(seen.state.power, 920, 0.005);
  assertNear(Number(seen.retained[`${RIG_TOPIC}/power`]), 920, 0.005);
  assertNear(seen.state.energy, 0.46, 0.005);
  assert.equal(seen.after.energy, seen.state.energy);
});

test("on XS every profile boots with no fault", async (t) => {
  const faulty = await onXs(
    t,
    (startRig, ids) =>
      ids.filter((id) => {
        const rig = startRig(id);
        rig.advance(15_000);
        return rig.state().fault || rig.log.some((line) => line.startsWith("E "));
      }),
    SAMPLE_PROFILES.map(({ id }) => id),
  );
  assert.deepEqual(faulty, []);
});

test("on XS a time before the list of prices leaves no key behind", async (t) => {
  const engine = await startEngine();
  t.after(() => engine.close());
  const post = (path, body) =>
    engine.evaluate(`rig.request("POST", "${path}", '${JSON.stringify(body)}').status`);
  async function slotsAfter(firstDay, lastDay) {
    for (let day = firstDay; day <= lastDay; day++) {
      assert.equal(await post("/time", { epochMs: RIG_EPOCH_MS - day * 86_400_000 }), 200);
      await engine.evaluate("rig.advance(10_000)");
    }
    // The store's new records would count too.
    await engine.evaluate("void (globalThis.records = rig.device.storage.volumes.takeOut())");
    const slots = await engine.liveSlots();
    await engine.evaluate("rig.device.storage.volumes.putBack(records)");
    return slots;
  }
  await engine.evaluate("(globalThis.rig = guest.startRig()).broker.recording = false");
  assert.equal(await post("/prices", { start: "today", minutes: 60, prices: [0.2, 0.3] }), 200);
  const before = await slotsAfter(1, 20);
  assert.equal((await slotsAfter(21, 50)) - before, 0);
});
