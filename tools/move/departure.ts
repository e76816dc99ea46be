/** What is handed to a peer on the way back, and what cannot be. */
import { Refusal } from "../../modules/core/data/errors.js";
import { encodeParcel } from "../../modules/links/moving/parcel.js";
import { networkBlob, switchBlob, totalBlob, type Blob } from "../esphome/preferences.js";
import { TasmotaBackup } from "../tasmota/backup.js";
import type { PeerImages } from "./peer-images.js";
import { kilowattHours, onOrOff } from "./plan.js";
import type { Moment, Network, Survey } from "./survey.js";

/** The room that each has, as the device installs it. */
const SLOT_KB = { esphome: 1792, safeboot: 832, tasmota: 1856 };
const SAFEBOOT_TABLES_SLOT_KB = 2876;

export interface Departure {
  readonly to: keyof typeof SLOT_KB;
  /** The body of `POST /uninstall`. */
  readonly body: Buffer;
  /** Tasmota's backup, brought up to date, in base64. */
  readonly peerBackup?: string;
  readonly carried: readonly string[];
  readonly lost: readonly string[];
}

type Cargo = Omit<Departure, "to" | "body"> & { readonly nvs: readonly Blob[] };

function forTasmota(moment: Moment, network: Network | undefined, former: Survey | undefined): Cargo {
  const carried = [
    ...(moment.totals.length > 0 ? [`the energy total, ${kilowattHours(moment.totals)}`] : []),
    ...(moment.relays.length > 0 ? [`the relay's state (${onOrOff(moment.relays)})`] : []),
  ];
  if (!former?.backup)
    return {
      nvs: [],
      carried: ["Tasmota's settings, if the device still holds them", ...carried],
      lost: ["Tasmota's calibration: there is no saved file from the way in (--backups names its folder)"],
    };
  const backup = new TasmotaBackup(Buffer.from(former.backup, "base64"));
  if (network) backup.setNetwork(network);
  if (moment.relays.length > 0) backup.setRelays(moment.relays);
  return {
    nvs: [{ namespace: "main", key: "Settings", hex: backup.settings.toString("hex") }],
    peerBackup: backup.toFile().toString("base64"),
    carried: [
      "Tasmota's settings, web password and calibration, from its backup",
      `the Wi-Fi network "${backup.networks[0]?.ssid}"`,
      ...carried,
    ],
    lost: ["the files on Tasmota's file system, such as Berry scripts"],
  };
}

function forEsphome(
  { totals, relays }: Moment,
  network: Network | undefined,
  former: Survey | undefined,
): Cargo {
  const sensors = former?.totalSensors?.slice(0, totals.length) ?? [];
  const carried = sensors.map(
    ({ name }, index) =>
      `the energy total, ${kilowattHours([totals[index]!])}, if "${name}" is an integration sensor that restores its value, with no filter`,
  );
  const lost = ["all else that ESPHome had stored. Its pins and calibration are in its image"];
  const switches = former?.switches?.slice(0, relays.length) ?? [];
  if (switches.length > 0)
    carried.push(`the relay's state (${onOrOff(relays)}), if its switch restores that`);
  else if (relays.length > 0) lost.push("the relay's state");
  if (network) carried.push(`the Wi-Fi network "${network.ssid}", unless the image names its own`);
  else
    lost.push(
      "the Wi-Fi network, unless the image names it: its passphrase is not known (--wifi-password gives it)",
    );
  if (totals.length > sensors.length)
    lost.push(`the energy total, ${kilowattHours(totals)}: it is not known where ESPHome keeps it`);
  return {
    nvs: [
      ...(network ? [networkBlob(network)] : []),
      ...switches.map((id, index) => switchBlob(id, relays[index]!)),
      ...sensors.map((sensor, index) => totalBlob(sensor, totals[index]!)),
    ],
    carried,
    lost,
  };
}

/** `former` is what was read on the way in from the same peer. */
export function planDeparture(
  { peer, main, safeboot }: PeerImages,
  moment: Moment,
  network?: Network,
  former?: Survey,
): Departure {
  const to = safeboot ? "safeboot" : peer;
  const image = safeboot ?? main;
  if (to === "tasmota" && main.bytes.length > SLOT_KB.tasmota * 1024)
    throw new Refusal(
      `${main.path} needs Tasmota's safeboot too. Put the file that ends in -safeboot.bin beside it.`,
    );
  for (const [{ path, bytes }, room] of [
    [image, SLOT_KB[to]],
    [main, SAFEBOOT_TABLES_SLOT_KB],
  ] as const)
    if (bytes.length > room * 1024) throw new Refusal(`${path} is larger than its slot's ${room} KB.`);
  const { nvs, ...cargo } = (peer === "tasmota" ? forTasmota : forEsphome)(moment, network, former);
  const { exports = [] } = moment;
  const exported = exports.some((total) => total > 0) ? [`the export total, ${kilowattHours(exports)}`] : [];
  return {
    ...cargo,
    lost: [...exported, ...cargo.lost],
    to,
    body: Buffer.concat([...(nvs.length > 0 ? [encodeParcel({ nvs })] : []), image.bytes]),
  };
}
