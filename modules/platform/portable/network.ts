import Listener from "embedded:io/socket/listener";
import TCP from "embedded:io/socket/tcp";
import type { Network } from "../network.js";
import { SdkMqttClient } from "./mqtt-client.js";

export const sdkNetwork: Network = Object.freeze({ TCP, Listener, MQTT: SdkMqttClient });
