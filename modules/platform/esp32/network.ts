import { createSdkNetwork } from "../portable/network.js";
import { TlsSocket } from "./tls/socket.js";

/** `TlsSocket` is undefined in an image that was built without it. */
export const esp32Network = createSdkNetwork(TlsSocket);
