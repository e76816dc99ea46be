import type { VNode } from "preact";
import { useInfo } from "../../device/info.js";
import { deviceTime } from "../../time-zone.js";
import { Row } from "../../ui/layout.js";

const BROKER = { unused: "Not used", connecting: "Connecting", failed: "Failed", connected: "Connected" };

export function About(): VNode {
  const info = useInfo();
  const { broker, wifi } = info;
  const facts = {
    Firmware: `${info.version} on ${info.chip.toUpperCase()}`,
    "Wi-Fi": wifi.status === "up" ? wifi.ssid : "Not connected",
    Address: [`${info.hostname}.local`, wifi.address].filter(Boolean).join("\n"),
    MQTT: BROKER[broker.status] + (broker.status === "failed" && broker.error ? `: ${broker.error}` : ""),
    Clock: deviceTime(info),
  };
  return (
    <div class="card rows">
      {Object.entries(facts).map(([name, text]) => (
        <Row key={name} name={name}>
          <span class="value">{text}</span>
        </Row>
      ))}
    </div>
  );
}
