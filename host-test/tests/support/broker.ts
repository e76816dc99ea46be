import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { startEmbeddedBroker } from "../../node/broker.js";
import { eventually, findProgram, scratchFolder } from "./common.js";
import { reservePort } from "./ports.js";

export const MOSQUITTO = findProgram("mosquitto");

async function startMosquitto(folder, port, configuration) {
  const file = join(folder, "mosquitto.conf");
  // Run as root, mosquitto drops to its own user.
  chmodSync(folder, 0o755);
  writeFileSync(file, `listener ${port} 127.0.0.1\nset_tcp_nodelay true\n${configuration}\n`);
  const child = spawn(MOSQUITTO, ["-c", file], { stdio: "ignore" });
  const exited = once(child, "exit");
  await eventually(async () => {
    const probe = connect(port, "127.0.0.1");
    await once(probe, "connect");
    return probe.destroy();
  });
  return {
    close: () => {
      child.kill("SIGKILL");
      return exited;
    },
  };
}

/** Mosquitto where it is installed, else aedes. A restart forgets all that was retained. */
export async function startBroker(t, configuration = "allow_anonymous true") {
  const port = await reservePort();
  const folder = scratchFolder(t);
  let running;
  const broker = {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    async start() {
      running = await (MOSQUITTO ? startMosquitto(folder, port, configuration) : startEmbeddedBroker(port));
    },
    async stop() {
      await running?.close();
      running = undefined;
    },
  };
  t.after(broker.stop);
  await broker.start();
  return broker;
}
