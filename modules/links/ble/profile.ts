/** A profile's own GATT services, and the devices that it connects to as a client. */
import { toHex } from "../../core/data/bytes.js";
import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { Parsed } from "../../core/data/schema.js";
import { checkEntityPath } from "../../core/settings/checks.js";
import { BINARY_TYPES, isText, parseHex, toBinary } from "./binary-value.js";
import { checkBleAddress, checkUuid } from "./names.js";

/** The stack or the firmware serves these: Generic Access, Generic Attribute and Device Information. */
const OWN_SERVICES = frozen(["1800", "1801", "180a"]);
/** What is left of a scan response beside the first six bytes of the name. */
const ADVERTISED_BYTES = 23;

function checkId(text: string, path: string): string {
  if (/^[a-z]\w*$/i.test(text)) return text.toLowerCase();
  throw new Refusal(`${path}: must be a letter, then letters, digits and underscores`);
}

function checkManufacturerData(text: string, path: string): string {
  const bytes = parseHex(text, path);
  if (bytes.length < 2) throw new Refusal(`${path}: must start with the two bytes of a company's id`);
  return toHex(bytes);
}

const FLAG = frozen({ type: "boolean", optional: true });
const LABEL = frozen({ type: "text", maxBytes: 64, optional: true });
const ID = frozen({ type: "text", maxBytes: 24, required: true, refine: checkId });
const UUID = frozen({ type: "text", maxBytes: 40, required: true, refine: checkUuid });
const ENTITY = frozen({
  type: "text",
  maxBytes: 40,
  optional: true,
  required: true,
  refine: checkEntityPath,
});
const FORMAT = frozen({
  type: { type: "choice", options: BINARY_TYPES, default: "string" },
  endianness: { type: "choice", options: ["little", "big"], optional: true },
});

const DESCRIPTOR = frozen({
  type: "object",
  fields: { id: { ...ID, optional: true }, uuid: UUID, ...FORMAT, value: { type: "scalar" } },
});

const CHARACTERISTIC = frozen({
  type: "object",
  fields: {
    id: { ...ID, optional: true },
    uuid: UUID,
    description: LABEL,
    read: FLAG,
    write: FLAG,
    writeNoResponse: FLAG,
    notify: FLAG,
    indicate: FLAG,
    broadcast: FLAG,
    ...FORMAT,
    value: { type: "scalar", optional: true },
    entity: ENTITY,
    descriptors: { type: "list", of: DESCRIPTOR, maxItems: 4, optional: true },
  },
});

const SERVICE = frozen({
  type: "object",
  fields: {
    uuid: UUID,
    advertise: FLAG,
    characteristics: { type: "list", of: CHARACTERISTIC, maxItems: 8, default: [] },
  },
});

const REMOTE = frozen({
  type: "object",
  fields: {
    id: ID,
    name: LABEL,
    entity: ENTITY,
    service: { ...UUID, optional: true },
    uuid: { ...UUID, optional: true },
    ...FORMAT,
    read: FLAG,
    write: FLAG,
    offset: { type: "number", min: 0, max: 127, integer: true, optional: true },
    multiply: { type: "number", min: 1e-9, max: 1e9, optional: true },
    unit: { ...LABEL, maxBytes: 16 },
    deviceClass: { ...LABEL, maxBytes: 32 },
    interval: { type: "number", min: 1, max: 86400, integer: true, optional: true },
  },
});

const PEER = frozen({
  type: "object",
  fields: {
    id: ID,
    name: LABEL,
    address: { type: "text", maxBytes: 17, required: true, refine: checkBleAddress },
    randomAddress: FLAG,
    autoConnect: { type: "boolean", default: true },
    security: { type: "choice", options: ["none", "bond", "passkey"], default: "none" },
    passkey: { type: "number", min: 0, max: 999999, integer: true, optional: true },
    characteristics: { type: "list", of: REMOTE, maxItems: 8, default: [] },
  },
});

export const BLE = frozen({
  type: "object",
  optional: true,
  fields: {
    manufacturer: LABEL,
    model: LABEL,
    firmwareVersion: LABEL,
    manufacturerData: { type: "text", maxBytes: 128, optional: true, refine: checkManufacturerData },
    services: { type: "list", of: SERVICE, maxItems: 4, optional: true },
    peers: { type: "list", of: PEER, maxItems: 3, optional: true },
  },
});

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    ble: typeof BLE;
  }
}

export type BleProfile = Parsed<typeof BLE>;
export type ServiceProfile = Parsed<typeof SERVICE>;
export type CharacteristicProfile = Parsed<typeof CHARACTERISTIC>;
export type DescriptorProfile = Parsed<typeof DESCRIPTOR>;
export type PeerProfile = Parsed<typeof PEER>;
export type RemoteProfile = Parsed<typeof REMOTE>;

export function checkBle({ manufacturerData, services = [], peers = [] }: BleProfile): void {
  const taken: string[] = [];
  const claim = (name: string | undefined, path: string): void => {
    if (name === undefined) return;
    if (taken.includes(name)) throw new Refusal(`${path}: is used twice`);
    taken.push(name);
  };
  let advertised = manufacturerData ? 2 + manufacturerData.length / 2 : 0;
  services.forEach(({ uuid, advertise, characteristics }, index) => {
    const path = `profile.ble.services[${index}]`;
    if ((OWN_SERVICES as readonly string[]).includes(uuid))
      throw new Refusal(`${path}.uuid: the firmware serves ${uuid} itself`);
    claim(`-${uuid}`, `${path}.uuid`);
    if (advertise) advertised += 2 + Math.min(16, uuid.length / 2);
    characteristics.forEach((each, at) => {
      const here = `${path}.characteristics[${at}]`;
      claim(`-${uuid} ${each.uuid}`, `${here}.uuid`);
      for (const { id } of [each, ...(each.descriptors ?? [])]) claim(id, `${here}: the id ${id}`);
      checkCharacteristic(each, here);
    });
  });
  if (advertised > ADVERTISED_BYTES)
    throw new Refusal(
      `profile.ble: manufacturerData and the advertised services take ${advertised} bytes, and ${ADVERTISED_BYTES} fit`,
    );
  peers.forEach(({ id, address, security, passkey, characteristics }, index) => {
    const path = `profile.ble.peers[${index}]`;
    claim(id, `${path}.id`);
    claim(address, `${path}.address`);
    if (passkey !== undefined && security !== "passkey")
      throw new Refusal(`${path}.passkey: needs the security passkey`);
    characteristics.forEach((each, at) => {
      const here = `${path}.characteristics[${at}]`;
      claim(each.id, `${here}.id`);
      if (each.entity ? each.service || each.uuid : !each.service || !each.uuid)
        throw new Refusal(`${here}: give either service and uuid, or another Wattlet's entity`);
      if (each.entity && security === "none") throw new Refusal(`${path}.security: a Wattlet needs bond`);
      if (each.offset !== undefined && each.write)
        throw new Refusal(`${here}.offset: a part of a value cannot be written`);
      if (each.multiply && (isText(each) || each.type === "boolean"))
        throw new Refusal(`${here}.multiply: needs a type of number`);
    });
  });
}

function checkCharacteristic(characteristic: CharacteristicProfile, path: string): void {
  const { id, entity, value, write, writeNoResponse, descriptors = [] } = characteristic;
  if (entity && (id || value !== undefined))
    throw new Refusal(`${path}.entity: stands in for id and value, so leave those out`);
  if ((write || writeNoResponse) && !id && !entity)
    throw new Refusal(`${path}: needs an id or an entity, to take what is written`);
  if (value !== undefined) toBinary(characteristic, value, `${path}.value`);
  descriptors.forEach((each, at) => {
    if (each.uuid === "2902")
      throw new Refusal(`${path}.descriptors[${at}].uuid: notify and indicate add 2902 themselves`);
    toBinary(each, each.value, `${path}.descriptors[${at}].value`);
  });
}
