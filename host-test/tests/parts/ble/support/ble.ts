import { fieldsOf } from "../../../../board/bluetooth/air.js";
import { entityUuid } from "../../../../../modules/links/ble/uuids.js";
import { Phone } from "../../../../board/parts/ble/phone.js";

export const bytes = (hex) => new Uint8Array(Buffer.from(hex.replaceAll(" ", ""), "hex"));
export const hex = (data) => Buffer.from(data).toString("hex");
export const text = (data) => Buffer.from(data).toString();
export const double = (data) => Buffer.from(data).readDoubleLE();

class TestPhone extends Phone {
  get = (id) => this.read(entityUuid(id));
  put = (id, data) => this.write(entityUuid(id), data);

  /** The list that notifications are added to. */
  collect(uuid, decode = hex) {
    const heard = [];
    this.subscribe(uuid, (data) => heard.push(decode(data)));
    return heard;
  }

  follow = (id, decode) => this.collect(entityUuid(id), decode);
}

export function phoneFor(rig, number = 1, mtu = 23) {
  return new TestPhone(rig.device.ble, `0e000000000${number}`, mtu);
}

export function pairedPhone(rig, number, mtu) {
  const phone = phoneFor(rig, number, mtu);
  rig.set({ ble_pair: true });
  if (!phone.pair()) throw new Error("pairing failed");
  return phone;
}

export const ON = bytes("01");
export const packets = (rig) => rig.device.ble.peripheral.packets;
export const fields = (rig, type) => packets(rig).flatMap((packet) => fieldsOf(packet, type).map(hex));
