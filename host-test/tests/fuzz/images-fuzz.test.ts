/** Firmware files, what travels with them, and the servers that the device itself calls. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { encodeParcel, withParcel } from "../../../modules/links/moving/parcel.js";
import { HOME_SSID } from "../../board/wifi.js";
import { fuzzer } from "../support/fuzz.js";
import { guestRig, PEER_IMAGE, peerFlash, tasmotaSettings } from "../support/moving.js";
import { startRig } from "../support/rig.js";
import { PUBLIC_KEY, signedBuild } from "../support/signed.js";
import { assertAnswered, assertUnharmed } from "../support/unharmed.js";
import { install, readyRig, RECOVERY_IMAGE, settle } from "../support/update.js";

const { image: IMAGE, listing: LISTING, version: VERSION } = signedBuild(2, { bytes: 2000 });

/** Half of the damage falls on the head, which has all that is parsed. */
function damage(fuzz, image) {
  const at = fuzz.pick([300, image.length]);
  const damaged = Buffer.concat([fuzz.bytes(image.subarray(0, at)), image.subarray(at)]);
  return damaged.equals(image) ? damage(fuzz, image) : damaged;
}

for (const key of ["", PUBLIC_KEY])
  for (const [layout, program] of [
    ["twin", "main"],
    ["recovery", "main"],
    ["recovery", "recovery"],
  ])
    test(`${layout} layout, ${program} image, ${key ? "a" : "no"} key: no damaged file is installed, and a good one then is`, () => {
      const fuzz = fuzzer(40, 80);
      const rig = readyRig({ layout, settings: { update: { key } } });
      // With another file, as the one that has passed is written at once.
      if (program === "recovery")
        assert.equal(rig.request("POST", "/update", signedBuild(3).image).status, 503);
      settle(rig);
      const { boots } = rig.device;
      for (let left = fuzz.cases.length; left > 0; left--) {
        const input = damage(fuzz, IMAGE);
        const answer = rig.request("POST", "/update", input);
        assertAnswered(answer, input);
        assert.notEqual(answer.status, 200);
        assertUnharmed(rig, input);
      }
      assert.deepEqual([rig.device.boots, rig.device.slots.program], [boots, program]);
      if (key && program === "recovery") assert.equal(rig.ok("GET", "/info").recovery.mainIsWhole, true);
      assert.equal(install(rig, IMAGE).status, 200);
      assert.deepEqual([rig.state().last_update, rig.relay.moves], ["on trial", 1]);
    });

function answersWith(body) {
  const chunks = ["HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"];
  return [
    [`HTTP/1.1 200 OK\r\nContent-Length: ${body.length}\r\n\r\n`, body],
    [...chunks, `${body.length.toString(16)};a=b\r\n`, body, "\r\n0\r\n\r\n"],
    ["HTTP/1.0 200 OK\n\n", body],
  ].map((pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece))));
}

function answer(fuzz, socket, bytes) {
  socket.fragment = fuzz.pick([7, 536]);
  socket.send(bytes);
  if (fuzz.below(8)) socket.hangUp();
}

for (const layout of ["twin", "recovery"])
  test(`${layout}: whatever a folder answers, either image ends with the listed build or the old one`, () => {
    const fuzz = fuzzer(41, 40);
    let installed = 0;
    for (const index of fuzz.cases) {
      const rig = startRig({ layout, profile: { relays: [{ pin: 4 }] } });
      // The listing at the start, then again for the install, the file, and the file for the recovery image.
      let goodOnes = 1 + (index % 4);
      rig.network.servers.set("10.0.0.9:80", (socket) => {
        const good = fuzz.pick(answersWith(Buffer.from(socket.received).includes(".sig ") ? LISTING : IMAGE));
        if (goodOnes-- !== 0) return (socket.send(good), socket.hangUp());
        answer(fuzz, socket, damage(fuzz, good));
      });
      rig.configure({ update: { key: PUBLIC_KEY, url: "10.0.0.9" } });
      rig.set({ relay: true });
      rig.advance(1000);
      rig.set({ update: "install" });
      rig.advance(12 * 60_000);
      assertUnharmed(rig, index);
      assert.deepEqual([rig.device.slots.program, rig.relay.moves], ["main", 1], `case ${index}`);
      if (rig.state().update.installed !== VERSION) continue;
      const { chip } = rig.device.storage;
      assert.ok(IMAGE.equals(chip.read(rig.device.slots.runningApp.offset, IMAGE.length)));
      installed++;
    }
    assert.ok(installed > 0 && installed < fuzz.cases.length);
  });

test("a rule's web request ends, whatever the answer", () => {
  const fuzz = fuzzer(42, 300);
  const rig = startRig({ profile: { relays: [{ pin: 4 }] } });
  const then = [{ type: "http", url: "http://10.0.0.9/hook", method: "POST", text: "{relay}" }];
  rig.ok("POST", "/rules", { id: "tell", when: { type: "boot" }, then });
  for (let left = fuzz.cases.length; left > 0; left--) {
    const input = fuzz.bytes(fuzz.pick(answersWith("ok")));
    let asked;
    rig.network.servers.set("10.0.0.9:80", (socket) => answer(fuzz, (asked = socket), input));
    rig.ok("POST", "/rules/run?id=tell");
    rig.advance(60_000);
    assert.equal(asked?.closed, true);
    assertUnharmed(rig, input);
  }
});

test("moving in: whatever the parcel and the peer's settings hold, the installer can be reached, and moves or gives back", () => {
  const fuzz = fuzzer(43, 60);
  const settings = {
    wifi: { ssid: HOME_SSID, password: "" },
    device: { name: "Kettle" },
    relay: { powerOn: "on" },
  };
  for (const index of fuzz.cases) {
    const content = fuzz.value(
      index % 4 ? { settings } : { stored: JSON.stringify({ version: 1, data: settings }) },
    );
    const blob = tasmotaSettings();
    if (index % 3 === 0) blob.value = Buffer.from(fuzz.bytes(blob.value));
    const file = withParcel(RECOVERY_IMAGE, JSON.stringify(content).length < 4000 ? content : {});
    const rig = guestRig(peerFlash("tasmota-1856", "app0", { nvs: [blob] }), file);
    // One that cannot join opens its access point.
    for (let minutes = 0; minutes < 5 && rig.device.wifi.reach !== "yes"; minutes++) rig.advance(60_000);
    rig.ok("POST", index % 2 ? "/move" : "/move/back");
    settle(rig);
    assert.deepEqual(
      [rig.device.slots.program, rig.device.crashes],
      [index % 2 ? "recovery" : "peer", 0],
      JSON.stringify(content),
    );
  }
});

test("moving out: with any parcel it ends in the peer, or back in main", () => {
  const fuzz = fuzzer(44, 40);
  const good = { nvs: [{ namespace: "esphome", key: "88491487", hex: "486f6d65" }] };
  const ends = new Set();
  const peerFirmware = { recognises: (head) => Buffer.from(head).includes("Peer"), start() {} };
  for (const index of fuzz.cases) {
    const rig = readyRig({
      layout: "recovery",
      profile: { buttons: [{ pin: 0 }], relays: [{ pin: 4 }] },
      peerFirmware,
    });
    const parcel = index % 2 ? encodeParcel(fuzz.value(good)) : fuzz.bytes(encodeParcel(good));
    const send = () => rig.request("POST", "/uninstall?to=esphome", Buffer.concat([parcel, PEER_IMAGE]));
    let last = send();
    settle(rig);
    if (last.status === 503) last = send();
    assertAnswered(last, parcel);
    settle(rig);
    assertUnharmed(rig, parcel);
    assert.equal(rig.device.slots.program, last.status === 200 ? "peer" : "main");
    ends.add(last.status === 200);
  }
  assert.equal(ends.size, 2);
});
