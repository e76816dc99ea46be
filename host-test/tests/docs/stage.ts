/** What one page's commands work on: a folder, and devices on the virtual clock that only loopback reaches. */
import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, isAbsolute, join } from "node:path";
import { setImmediate } from "node:timers";
import { serveBench } from "../../board/bench.js";
import { writeImages } from "../../node/virtual-images.js";
import { expose } from "../commands/support.js";
import { ROOT, scratchFolder } from "../support/common.js";
import { startRig } from "../support/rig.js";
import { OWNER } from "../support/signed.js";

export const BENCH_PORT = 8081;
/** Long enough for a restart, and for a row of the history. */
const SETTLE_MS = 61_000;

/** For rules that go by the sun. */
const BERLIN = { latitude: 52.52, longitude: 13.4 };
const TEMPLATE = { NAME: "Plug", GPIO: [0, 0, 0, 32, 224, 0, 288, ...Array(15).fill(0)], FLAG: 0, BASE: 1 };
const YAML = `esphome: { name: plug }
esp32: { board: esp32dev }
switch:
  - { platform: gpio, pin: GPIO26, name: Relay }
`;

/** Throws for a host that does not stand for one of the reader's own. */
export function checkHost(name) {
  const isOwn = /^([\w-]+\.local|192\.168\.\d+\.\d+|localhost|127\.0\.0\.1|device|host)$/i.test(name);
  assert.ok(isOwn, `the host ${name} cannot be mapped to a virtual device`);
}

export function checkFileName(path) {
  assert.ok(!isAbsolute(path) && !path.includes(".."), `${path} is outside the page's folder`);
}

/** A command that names a file for the ESP32-C3 needs such a plug. */
export function profileFor({ on, text }) {
  return on ?? (/32c3/.test(text) ? "athom-plug-v3" : "plug-bl0940");
}

function furnish(folder) {
  const build = join(folder, "build");
  for (const chip of ["esp32c3", "esp32"]) writeImages(build, chip, "recovery");
  for (const name of ["tasmota32", "tasmota32c3"].flatMap((each) => [`${each}.bin`, `${each}-safeboot.bin`]))
    cpSync(join(build, name), join(folder, name));
  cpSync(join(build, "esphome.ota.bin"), join(folder, "firmware.ota.bin"));
  cpSync(join(ROOT, "examples"), join(folder, "examples"), { recursive: true });
  writeFileSync(join(folder, "template.json"), JSON.stringify(TEMPLATE));
  writeFileSync(join(folder, "plug.yaml"), YAML);
  writeFileSync(join(folder, "wattlet-key.pem"), OWNER.export({ type: "pkcs8", format: "pem" }));
}

/** A server's callbacks need their socket as `this`, which for the firmware the virtual Wi-Fi sees to. */
function withOwnThis({ TCP, Listener }) {
  function Bound(options) {
    const bind = (name) => [name, (count) => options[name].call(socket, count)];
    const socket = new TCP({
      ...options,
      ...Object.fromEntries(["onReadable", "onWritable", "onError"].map(bind)),
    });
    return socket;
  }
  return { TCP: Bound, Listener };
}

function addBench(rig) {
  const { device } = rig;
  const { clock } = device;
  const timers = { ticks: () => clock.now, set: clock.set.bind(clock), clear: clock.clear.bind(clock) };
  // Not from within the clock's own turn.
  const pacer = { jump: (ms, done) => setImmediate(() => (rig.advance(ms), done())) };
  serveBench({ device, pacer }, { network: withOwnThis(rig.network), print() {} }, timers, BENCH_PORT);
}

export class Stage {
  /** The public key that the page has had printed, which its reader then enters. */
  updateKey;
  #devices = new Map();
  #folder;

  constructor(t) {
    this.t = t;
  }

  get folder() {
    if (!this.#folder) furnish((this.#folder = scratchFolder(this.t)));
    return this.#folder;
  }

  /** The same device for the same options. A plug has been on under a load for a while. */
  async device(options) {
    const key = JSON.stringify(options);
    if (!this.#devices.has(key)) this.#devices.set(key, await this.#start(options));
    return this.#devices.get(key);
  }

  /** Lets time pass, and throws if a device has met trouble. */
  settle(rig) {
    rig.advance(SETTLE_MS);
    const errors = rig.log.splice(0).filter((line) => line.startsWith("E ("));
    assert.deepEqual([rig.device.crashes, errors], [0, []], `the device logged: ${errors.join("; ")}`);
  }

  /** Lets the device find the build folder at an address of its own network. */
  serveBuild(rig, address) {
    rig.network.servers.set(address, (socket) => {
      const path = join(
        this.folder,
        "build",
        basename(Buffer.from(socket.received).toString().split(" ")[1]),
      );
      if (!existsSync(path)) return socket.send("HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n");
      const file = readFileSync(path);
      socket.send(`HTTP/1.1 200 OK\r\nContent-Length: ${file.length}\r\n\r\n`);
      socket.send(file);
    });
  }

  async #start({ profile, password }) {
    const rig = startRig({ profile, settings: { time: BERLIN, update: { key: this.updateKey ?? "" } } });
    if (rig.state().relay === false && rig.state().climate === undefined) {
      rig.set({ relay: true });
      rig.load({ current: 4 });
      rig.advance(2 * SETTLE_MS);
    }
    if (password) rig.configure({ auth: { password } });
    addBench(rig);
    return { rig, address: await expose(this.t, rig), bench: await expose(this.t, rig, BENCH_PORT) };
  }
}
