import { frozen } from "../../core/data/frozen.js";
import type { Part } from "../../firmware/part.js";
import { hasFan } from "../shared/fan-dialect.js";
import { ANNOUNCED_RECORD, ROSTER_RECORD } from "../shared/roster-store.js";
import { getBrokers } from "./brokers.js";
import { BASE_RECORD, DISCOVERY_RECORD } from "./leftovers.js";
import { MqttLink } from "./link.js";
import { MQTT_SETTINGS, PLAIN_TOPICS } from "./settings.js";

export default frozen<Part>({
  name: "mqtt",
  kind: "link",
  safeMode: 1,
  settings: { mqtt: MQTT_SETTINGS, fanTopics: PLAIN_TOPICS },
  unusedSettings: ({ entities }) => (hasFan(entities) ? [] : ["fanTopics"]),
  records: [ANNOUNCED_RECORD, BASE_RECORD, DISCOVERY_RECORD, ROSTER_RECORD],
  routes: [{ method: "GET", path: "/brokers", start: getBrokers }],
  connect(device) {
    new MqttLink(device, device.platform, device.identity);
  },
});
