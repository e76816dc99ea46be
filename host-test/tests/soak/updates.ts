/** Updates, as happenings of the soak: good, bad and broken off. */
import { ONLINE_MS } from "../../board/wifi.js";
import { asOwner } from "../support/digest.js";
import { PUBLIC_KEY, signedBuild } from "../support/signed.js";
import { beginUpload } from "../support/update.js";

const PASSWORD = "open sesame";
/** Long enough for two restarts and a join. */
const RESTART_MS = 15_000;

export function updates(life) {
  const { rig } = life;
  const { device } = rig;
  const { profile, fan } = device.board;
  const withRecovery = device.storage.cut === "recovery";
  // The recovery image turns off what needs regulating.
  const outputs = withRecovery && (profile.thermostat || fan) ? "return" : undefined;
  let day = 0;
  const build = (options) => signedBuild(++day, { chip: device.chip, ...options });
  let offered = build();
  let keyHeld = false;

  rig.network.servers.set("10.0.0.9:8000", (socket) => {
    const body = Buffer.from(socket.received).includes(".sig ") ? offered.listing : offered.image;
    socket.send(`HTTP/1.1 200 OK\r\nContent-Length: ${body.length}\r\n\r\n`);
    socket.send(body);
  });

  const withPassword = (act) => () => {
    life.must("PATCH", "/settings", { auth: { password: PASSWORD } });
    act();
    const { status, text } = asOwner(rig, PASSWORD, "PATCH", "/settings", '{"auth":{"password":""}}');
    life.check(status === 200, `the password stays: ${text}`);
  };

  /** As with curl's --retry. */
  function upload(image, wait = RESTART_MS) {
    for (let tries = 0; tries < 4; tries++) {
      const { status, text } = asOwner(rig, PASSWORD, "POST", "/update", image);
      // The power may fail once the file is in, and before its answer is out.
      if (text.includes("still on trial")) return;
      life.check([0, 200, 503].includes(status), `the upload gave ${status} ${text}`);
      rig.advance(status === 200 ? wait : RESTART_MS);
      if (status === 200) return;
    }
    life.check(false, "the upload never went through");
  }

  const confirmed = (install) => () => {
    install();
    rig.advance(70_000);
    const { last_update } = life.must("GET", "/state");
    life.check(last_update === "confirmed", `the update is ${last_update}`);
  };

  function download() {
    // Until the first of these, uploads meet a device with no key.
    if (!keyHeld) life.must("PATCH", "/settings", { update: { key: PUBLIC_KEY, url: "10.0.0.9:8000" } });
    keyHeld = true;
    rig.advance(1000);
    offered = build();
    life.publish("update", "install");
    rig.advance(2 * RESTART_MS);
    const { installed, latest, error } = life.must("GET", "/state").update;
    life.check(installed === latest && !error, `it runs ${installed}, not ${latest}: ${error}`);
  }

  function tear() {
    let left = life.below(30);
    device.storage.tear = { strikes: () => left-- === 0, random: life.random };
    upload(build().image);
    device.storage.tear = undefined;
    rig.advance(80_000);
    // A cut at the end undoes it, and may leave it in the recovery image.
    upload(build().image);
  }

  function failTrial() {
    upload(build().image, ONLINE_MS);
    life.crash();
    rig.advance(RESTART_MS);
    upload(build().image);
  }

  function sendBad() {
    const damaged = Buffer.from(build().image);
    damaged[life.below(damaged.length)] ^= 1 << life.below(8);
    const { status } = asOwner(rig, PASSWORD, "POST", "/update", damaged);
    life.check(status >= 400 && status < 500, `a damaged file gave ${status}`);
    beginUpload(rig, damaged, 5000).hangUp();
  }

  const update = (act, boots) => ({ outputs, boots, run: confirmed(withPassword(act)) });
  return {
    upload: update(() => upload(build().image), 2),
    download: { outputs, boots: 2, run: confirmed(download) },
    tornUpdate: { ...update(tear, 7), outputs: "free" },
    failedTrial: update(failTrial, 4),
    newRecovery: withRecovery && update(() => upload(build({ version: "Wattlet recovery 0.1.0" }).image), 2),
    badUpdate: { run: withPassword(sendBad) },
  };
}
