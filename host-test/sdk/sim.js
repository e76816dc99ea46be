// Stands in for `wattlet sim` in the acceptance tests, with the firmware in the SDK's simulator.
import "../node/register.js";
import { parseArgs } from "node:util";

const { HOME_SSID } = await import("../board/wifi.ts");
const { startEmbeddedBroker } = await import("../node/broker.ts");
const { reservePort } = await import("../tests/support/ports.ts");
const { startGuest } = await import("./simulator.ts");
const { readProfile } = await import("../../tools/user-files.ts");
const { IMAGE } = await import("../../modules/firmware.ts");

const text = { type: "string" };
const { values } = parseArgs({
  options: { port: text, profile: text, mqtt: text, layout: text, unprovisioned: { type: "boolean" } },
});
const mqtt = values.mqtt ?? (await startEmbeddedBroker(0)).url;
const profile = readProfile(values.profile ?? "plug-bl0940");
const setup = {
  port: Number(values.port) || (await reservePort()),
  benchPort: await reservePort(),
  profile: IMAGE.catalog.isBuiltIn(profile) ? profile.id : profile,
  layout: values.layout,
  settings: values.unprovisioned ? {} : { wifi: { ssid: HOME_SSID }, mqtt: { url: mqtt } },
};
process.on("SIGTERM", () => process.exit());
await startGuest(setup, console.log);
console.log(
  `ready device=http://127.0.0.1:${setup.port} bench=http://127.0.0.1:${setup.benchPort} mqtt=${mqtt.replace(/\/\/.*@/, "//")}`,
);
