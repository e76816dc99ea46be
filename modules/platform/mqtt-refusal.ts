/** Why there is no connection to the broker, and what to do about it. */

export const CANNOT_CONNECT =
  "cannot connect: nothing listens at that address and port; check both, and that the broker runs";
export const NO_ANSWER = "the broker does not answer; check its address and port, which is usually 1883";
export const HUNG_UP =
  "the connection was closed with no answer; check the port, and whether it needs mqtts://";
export const NOT_MQTT = "that port does not speak MQTT; use the broker's, which is usually 1883";

const CONNACK_BYTE = 0x20;
/** The H of "HTTP/1.1 400", and the < of a bare error page. */
const WEB_BYTES = "H<";
const TLS_ALERT = 0x15;

/** A broker starts with CONNACK. For any other first byte, this says what has answered instead. */
export function describeStranger(firstByte: number): string | undefined {
  if (firstByte === CONNACK_BYTE) return undefined;
  if (firstByte === TLS_ALERT) return "that port needs TLS; start the address with mqtts://";
  if (!WEB_BYTES.includes(String.fromCharCode(firstByte))) return NOT_MQTT;
  return "that port is a web server's (HTTP), not an MQTT broker's; use the broker's, which is usually 1883";
}

export function describeUnknownHost(host: string): string {
  return `cannot find the host ${host}; check its spelling, or use its IP address`;
}

/** What a CONNACK return code means (MQTT 3.1.1, table 3.1). */
export function describeRefusal(code: number): string {
  if (code === 4 || code === 5) return "the broker refused the user name or password";
  if (code === 3) return "the broker is unavailable";
  return `the broker refused the connection (code ${code})`;
}
