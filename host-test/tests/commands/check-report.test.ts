import assert from "node:assert/strict";
import { test } from "node:test";
import { IMAGE } from "../../../modules/firmware.js";
import { startRig } from "../support/rig.js";
import { PUBLIC_KEY } from "../support/signed.js";
import { onceWhen, REAL_MAC, runCheck } from "./checking.js";
import { expose } from "./support.js";

const MARKER = "zqx";
/** For settings that take no plain word. */
const FORMS = [
  MARKER,
  `http://${MARKER}.test/${MARKER}/`,
  `mqtt://${MARKER}.test`,
  `${MARKER}-passphrase`,
  "ab12".repeat(8),
  "ZQX-1",
  "AB:12:AB:12:AB:12",
  `${"ab12".repeat(10)}ab0=`,
  "203.0.113.1",
  "203.0.113.50",
  "255.255.254.0",
  "03:37",
  "03:37-04:00 0.5",
  `-----BEGIN CERTIFICATE-----\nMIa${MARKER.repeat(3)}\n-----END CERTIFICATE-----`,
  PUBLIC_KEY,
];

/** Returns the text settings that took none of them. */
function plantInSettings(rig) {
  return rig.ok("GET", "/settings/schema").flatMap(({ id, fields }) =>
    fields
      .filter(
        ({ type, key }) => type === "text" && !/^(auth|wifi)\.password$|^wifi\.ssid$/.test(`${id}.${key}`),
      )
      .filter(
        ({ key }) =>
          !FORMS.some((text) => rig.call("PATCH", "/settings", { [id]: { [key]: text } }).status === 200),
      )
      .map(({ key }) => `${id}.${key}`),
  );
}

test("nothing that an owner wrote, and no address or serial number, is in the report", async (t) => {
  const own = (id) => ({ ...IMAGE.catalog.resolve(id), id: MARKER, name: MARKER, vendor: MARKER });
  const extension = (wattlet) => {
    const lamp = wattlet.add({ id: MARKER, name: MARKER, kind: "switch" }, false, (on) => lamp.report(on));
  };
  for (const base of ["plug-bl0940", "meter-dsmr", "gate", "thermostat"]) {
    const rig = startRig({
      mac: REAL_MAC,
      profile: own(base),
      extensions: [extension],
      settings: { ble: { role: "client" } },
    });
    assert.deepEqual(plantInSettings(rig), []);
    rig.device.wifi.networks = [{ ssid: `${MARKER} net`, password: `${MARKER}-passphrase`, signal: -50 }];
    rig.configure({
      wifi: { ssid: `${MARKER} net`, password: `${MARKER}-passphrase` },
      time: { latitude: 52.3731, longitude: 4.8922 },
      names: { led: MARKER },
    });
    rig.advance(30_000);
    rig.ok("POST", "/rules", {
      id: MARKER,
      name: MARKER,
      when: { type: "change", entity: "led" },
      then: [
        { type: "set", entity: MARKER, value: "toggle" },
        { type: "http", url: `http://${MARKER}.test/${MARKER}`, method: "POST", text: MARKER },
        { type: "mqtt", topic: MARKER, text: MARKER },
        { type: "event", name: MARKER },
      ],
    });
    rig.device.crash(MARKER);
    rig.advance(30_000);
    rig.ok("POST", `/rules/run?id=${MARKER}`);
    rig.advance(30_000);
    // So that the failures have something private to name.
    const onRequest = onceWhen(
      (line) => line === "GET /",
      () => {
        rig.configure({ names: { [MARKER]: MARKER }, device: { name: `${MARKER} 2` } });
        rig.set({ [MARKER]: "toggle" });
      },
    );
    const host = await expose(t, rig);
    const { failed, report } = await runCheck(t, rig, { yes: true, host, onRequest });
    assert.match(rig.request("GET", "/log").text, /zqx/);
    assert.match(failed["Left as found"], /entity \d+ of \/entities went o.*device.name, names/);
    assert.doesNotMatch(
      report,
      /zqx|ab:?12|203\.0|255\.254|MFkw|52\.37|4\.89|127\.0|a0:?b7|c4:?d2:?e1|VIRTUAL01|GAS01/i,
    );
    assert.ok(!report.includes(host.split(":")[1]));
  }
});
