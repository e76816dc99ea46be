import mqtt from "mqtt";
import { eventually } from "./common.js";

/** Stands in for Home Assistant: it knows no topic but those that discovery names. */
export async function connectHomeAssistant(t, broker, options = {}) {
  const client = await mqtt.connectAsync(broker.url, { reconnectPeriod: 50, ...options });
  const messages = [];
  t.after(() => client.end(true));
  client.on("error", () => {});
  client.on("message", (topic, payload, { retain }) =>
    messages.push({ topic, text: String(payload), retain }),
  );
  await client.subscribeAsync("#");
  const latest = (topic) => messages.findLast((message) => message.topic === topic)?.text;
  const isDiscovery = ({ topic }) => topic.startsWith("homeassistant/device/");

  const assistant = {
    client,
    messages,
    topic: undefined,
    config: undefined,
    /** Waits until the device is announced and online. */
    async discover() {
      const { topic, text } = await eventually(() => messages.findLast(isDiscovery));
      Object.assign(assistant, { topic, config: JSON.parse(text) });
      await eventually(() => assistant.availability() === "online");
      return assistant.config;
    },
    forget: () => messages.splice(0),
    availability: () => latest(assistant.config.avty_t ?? assistant.config.avty[0].t),
    state: (id) => latest(assistant.config.cmps[id].stat_t),
    command: (id, payload, flags) => client.publishAsync(assistant.config.cmps[id].cmd_t, payload, flags),
  };
  return assistant;
}
