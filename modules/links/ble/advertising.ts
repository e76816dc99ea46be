/** Fits what the device has to say into an advertisement and a scan response, of 31 bytes each. */
import { concat, fromHex } from "../../core/data/bytes.js";
import { frozen } from "../../core/data/frozen.js";
import { encodeText } from "../../core/data/text.js";
import { ADVERTISEMENT_BYTES } from "../../platform/ble.js";
import { BTHOME_UUID } from "./bthome.js";
import type { BleProfile } from "./profile.js";
import { ENTITY_SERVICE, improvUuid, uuidBytes } from "./uuids.js";

const TYPE = frozen({ flags: 1, shortName: 8, name: 9, serviceData: 0x16, manufacturer: 0xff });
/** Incomplete lists of services, by the length of their UUIDs. */
const SERVICE_TYPES: Readonly<Record<number, number>> = frozen({ 2: 2, 4: 4, 16: 6 });
/** General discoverable, and no Bluetooth Classic. */
const FLAGS = 6;
const IMPROV_DATA_UUID = 0x4677;

export interface Announcement {
  readonly name: string;
  readonly profile: BleProfile | undefined;
  /** At most one of these two. Improv's fills the advertisement. */
  readonly improv?: Uint8Array;
  readonly bthome?: Uint8Array;
}

export function layOut({ name, profile, improv, bthome }: Announcement): Uint8Array[] {
  const packets: Uint8Array[] = [Uint8Array.of(2, TYPE.flags, FLAGS), new Uint8Array(0)];
  const add = (type: number, data: Uint8Array): void => {
    const at = packets.findIndex(({ length }) => length + 2 + data.length <= ADVERTISEMENT_BYTES);
    if (at >= 0) packets[at] = concat(packets[at]!, concat(Uint8Array.of(1 + data.length, type), data));
  };
  const addData = (uuid: number, data: Uint8Array): void =>
    add(TYPE.serviceData, concat(Uint8Array.of(uuid, uuid >> 8), data));
  const addService = (uuid: string): void => {
    const bytes = uuidBytes(uuid);
    add(SERVICE_TYPES[bytes.length]!, bytes);
  };

  if (improv) {
    addService(improvUuid(0));
    addData(IMPROV_DATA_UUID, improv);
  } else if (bthome) addData(BTHOME_UUID, bthome);
  if (profile?.manufacturerData) add(TYPE.manufacturer, fromHex(profile.manufacturerData));
  for (const { uuid, advertise } of profile?.services ?? []) if (advertise) addService(uuid);
  const room = ADVERTISEMENT_BYTES - 2 - Math.min(packets[0]!.length, packets[1]!.length);
  const short = cutName(name, room);
  add(short === name ? TYPE.name : TYPE.shortName, encodeText(short));
  addService(ENTITY_SERVICE);
  return packets;
}

/** Cuts between characters. */
export function cutName(name: string, maxBytes: number): string {
  const characters = Array.from(name);
  while (encodeText(characters.join("")).length > maxBytes) characters.pop();
  return characters.join("");
}
