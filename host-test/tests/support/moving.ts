/** A chip that holds a peer, which here does no more than take an image. */
import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { peerTable } from "../../board/flash/peer-tables.js";
import { HOME_SSID } from "../../board/wifi.js";
import { firmwareImage } from "../../node/firmware-image.js";
import { unpoweredRig } from "./rig.js";

export const PEER_IMAGE = firmwareImage({ bytes: 6000, version: "Peer" });
export const SAFEBOOT_IMAGE = firmwareImage({ bytes: 5000, version: "Peer safeboot" });

/** Tasmota's TSettings. */
export function tasmotaSettings({
  ssids = [HOME_SSID, ""],
  passphrases = ["", ""],
  active = 0,
  password = "",
} = {}) {
  const blob = Buffer.alloc(4096);
  blob.write(
    ["http://ota", "cmnd", "stat", "tele", ...ssids, ...passphrases, "%s-%04d", "", password].join("\0"),
    0x17,
  );
  blob[0xec8] = active;
  blob.writeUInt32LE(crc32(blob.subarray(0, 0xffc), 0xffffffff), 0xffc);
  return { namespace: "main", key: "Settings", value: blob };
}

export function esphomeWifi(ssid = HOME_SSID) {
  const value = Buffer.alloc(98);
  value.write(ssid);
  return { namespace: "esphome", key: "88491487", value };
}

/** `chip` is that of its last start. */
export function silentPeer() {
  return {
    chip: undefined,
    recognises: (head) => Buffer.from(head).includes("Peer"),
    start(_platform, chip) {
      this.chip = chip;
      chip.markValid();
    },
  };
}

/** The peer runs in `boot`. */
export function peerFlash(table, boot, changes = {}) {
  const tasmota = table.startsWith("tasmota");
  const labels = peerTable(table).map(({ label }) => label);
  return {
    table,
    boot,
    bootloader: tasmota ? "tasmota" : table.includes("2026") ? "esphome-rollback" : "esphome",
    images: labels.includes("safeboot")
      ? { safeboot: SAFEBOOT_IMAGE, app0: PEER_IMAGE }
      : { [boot]: PEER_IMAGE },
    nvs: [tasmota ? tasmotaSettings() : esphomeWifi()],
    ...changes,
  };
}

/** Where Wattlet will keep its data, something else has been. */
export const STALE_AT = [0x361000, 0x378000, 0x380000, 0x3ff000];

/** As the peer's upload does it. */
function uploadTo({ chip }, device, file) {
  const slot = chip.nextSlot();
  chip.begin(slot).write(file);
  chip.setBoot(slot);
  device.reset("software");
}

/** A device that has just been given `file` by its peer. */
export function guestRig(flash, file, options = {}) {
  const peer = silentPeer();
  const rig = unpoweredRig({ peerFirmware: peer, peerFlash: flash, ...options });
  const { chip, table } = rig.device.storage;
  const nvs = table.find(({ label }) => label === "nvs");
  for (const address of STALE_AT)
    if (address < nvs.offset || address >= nvs.offset + nvs.size) chip.program(address, Buffer.from("stale"));
  rig.device.powerOn();
  assert.equal(rig.device.slots.program, "peer");
  uploadTo(peer, rig.device, file);
  rig.advance(5000);
  return Object.assign(rig, { peer });
}

export function holds(rig, text) {
  return Buffer.from(rig.device.storage.chip.read(0, 0x400000).buffer).includes(text);
}
