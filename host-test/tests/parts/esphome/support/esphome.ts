/** An ESPHome client from npm, which shares nothing with the firmware. */
import esphome from "@2colors/esphome-native-api";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { eventually } from "../../../support/common.js";

export const makeKey = () => randomBytes(32).toString("base64");

export function openClient(t, port, encryptionKey) {
  const client = new esphome.Connection({ host: "127.0.0.1", port, encryptionKey, reconnect: false });
  const errors = [];
  client.on("error", (error) => errors.push(error.message));
  t.after(() => {
    // It would otherwise write its farewell to a device that has already stopped.
    client.connected = false;
    client.disconnect();
  });
  client.connect();
  return { client, errors };
}

/** Connects, lists the entities and follows their states. */
export async function adopt(t, port, key) {
  const { client, errors } = openClient(t, port, key);
  await once(client, "authorized");
  const listed = await client.listEntitiesService();
  const entities = Object.fromEntries(
    listed.map(({ component, entity }) => [entity.objectId, { ...entity, component }]),
  );
  const states = new Map();
  client.on("message", (type, message) => type.endsWith("StateResponse") && states.set(message.key, message));
  client.subscribeStatesService();
  const state = (id) => states.get(entities[id].key);
  const until = (id, test) => eventually(() => state(id) !== undefined && test(state(id)) && state(id));
  return { client, errors, entities, state, until };
}
