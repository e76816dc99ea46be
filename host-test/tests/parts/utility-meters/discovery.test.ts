import assert from "node:assert/strict";
import { test } from "node:test";
import { SENSORS } from "../../../../modules/features/utility-meters/sensors.js";
import { discoveryPieces } from "../../../../modules/links/mqtt/discovery.js";
import { Topics } from "../../../../modules/links/mqtt/topics.js";
import { assertValidDiscovery } from "../../support/discovery-rules.js";
import { RIG_ID } from "../../support/rig.js";

const TOPIC = `homeassistant/device/${RIG_ID}/config`;

test("every sensor that a utility meter can have is valid, and has a name of its own", () => {
  const pieces = discoveryPieces({
    identity: { id: RIG_ID, mac: RIG_ID.slice(-12) },
    topics: new Topics(RIG_ID, "", "homeassistant"),
    entities: SENSORS.map((description) => ({ description })),
    count: SENSORS.length,
    removed: [],
  });
  assertValidDiscovery(TOPIC, JSON.parse([...pieces].join("")));
  assert.equal(new Set(SENSORS.map(({ name }) => name)).size, SENSORS.length);
});
