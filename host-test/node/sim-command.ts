import { Command } from "commander";
import { parseChoice, parseNumber } from "../../modules/core/data/schema.js";
import { formatBrokerUrl, parseBrokerUrl } from "../../modules/links/mqtt/broker-url.js";
import { EXTENSION_FLAG, loadExtensions } from "../../tools/extensions.js";
import { readProfile, userPath } from "../../tools/user-files.js";
import { LAYOUT_NAMES } from "../board/flash/layouts.js";
import { startSimulator } from "./simulator.js";

interface Flags {
  profile?: string;
  port: string;
  benchPort?: string;
  brokerPort: string;
  data?: string;
  mqtt?: string;
  layout?: string;
  unprovisioned?: boolean;
  extension?: string[];
}

function portOf(text: string, flag: string): number {
  return parseNumber({ min: 0, max: 65535, integer: true }, text, flag);
}

async function run(flags: Flags): Promise<void> {
  const port = portOf(flags.port, "--port");
  if (flags.mqtt !== undefined) parseBrokerUrl(flags.mqtt, "--mqtt");
  const addresses = await startSimulator(
    {
      profile: flags.profile === undefined ? undefined : readProfile(flags.profile),
      port,
      benchPort: portOf(flags.benchPort ?? String(port && port + 1), "--bench-port"),
      brokerPort: portOf(flags.brokerPort, "--broker-port"),
      data: flags.data === undefined ? undefined : userPath(flags.data),
      mqtt: flags.mqtt,
      layout: flags.layout === undefined ? undefined : parseChoice(LAYOUT_NAMES, flags.layout, "--layout"),
      unprovisioned: flags.unprovisioned,
      extensions: await loadExtensions(flags.extension ?? []),
    },
    (line) => console.log(line),
  );
  // Formatted again, which leaves out a login.
  const broker = formatBrokerUrl(parseBrokerUrl(addresses.mqtt, "--mqtt"));
  console.log(`ready device=${addresses.device} bench=${addresses.bench} mqtt=${broker}`);
}

export function simCommand(): Command {
  return new Command("sim")
    .description("run a virtual device, on loopback only")
    .option("--profile <name|file>", "the board (default: the stored one, or plug-bl0940)")
    .option("--port <n>", "the device's HTTP port; 0 takes a free one", "8080")
    .option("--bench-port <n>", "the bench's port (default: the next one)")
    .option("--broker-port <n>", "the embedded broker's port; 0 takes a free one", "0")
    .option("--data <dir>", "keep the flash in this folder (default: in memory)")
    .option("--mqtt <url>", "use this broker in place of the embedded one")
    .option("--layout <twin|recovery>", "the flash layout (default: the stored one, or twin)")
    .option("--unprovisioned", "start with no Wi-Fi set, as after flashing")
    .option(...EXTENSION_FLAG)
    .action(run);
}
