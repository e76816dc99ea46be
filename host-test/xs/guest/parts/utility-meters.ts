/** Bytecodes for each byte that a utility meter sends. */
import { DsmrFramer } from "../../../../drivers/utility/dsmr-framer.js";
import type { FrameListener } from "../../../../drivers/utility/frame.js";
import { SmlFramer } from "../../../../drivers/utility/sml-framer.js";
import { startFirmware } from "../../../../modules/firmware.js";
import { Rig } from "../../../board/rig.js";
import { dsmr5Telegram } from "../../../board/parts/utility-meters/dsmr.js";
import { hanList, hdlcFrames } from "../../../board/parts/utility-meters/han.js";
import { smlReadings } from "../../../board/parts/utility-meters/sml.js";
import { chunkedSource } from "../../../board/parts/utility-meters/source.js";
import { hostCrypto } from "../crypto.js";
import { metered, takeCount } from "../meter.js";

declare function resetMeter(limit: number, index: number): number;

type Protocol = "dsmr" | "sml";

/** What arrives between two polls of the UART. */
const CHUNK_BYTES = { dsmr: 230, sml: 19, han: 4 } as const;
const FRAMES = 5;

/** Framing, the checksum, and every value as a decimal string. */
function countParser(protocol: Protocol | "han", frame: Uint8Array): number {
  let values = 0;
  const listener: FrameListener = {
    onFrame(parsed) {
      for (const { value } of parsed.readings()) if (value) values++;
    },
    onProblem() {},
  };
  const options = { capacity: 3072, checksum: true, crypto: hostCrypto, key: undefined, serverId: "" };
  const framer =
    protocol !== "sml"
      ? new DsmrFramer({ ...options, authKey: new Uint8Array(0) }, listener)
      : new SmlFramer(options, listener);
  resetMeter(0, 0);
  framer.readFrom(chunkedSource(frame, CHUNK_BYTES[protocol]));
  const count = resetMeter(0, 0);
  if (values < 15) throw new Error("the benchmark is void: the frame was not read");
  return count;
}

/** The parser alone, and the whole firmware from the UART to MQTT with a load that changes in every frame. */
function countUtilityBytecodes(protocol: Protocol): Record<string, number> {
  const rig = new Rig({ crypto: hostCrypto, profile: `meter-${protocol}` });
  const { mains } = rig.device;
  rig.device.powerOn((platform) => startFirmware(metered(platform)));
  // To just before a frame, however long the boot took.
  rig.advance(10_900 - rig.device.clock.now);
  takeCount();
  for (let second = 0; second < FRAMES; second++) {
    mains.load = { voltage: 231 + second, current: 16 + second, powerFactor: 1 };
    rig.advance(1000);
  }
  const firmware = takeCount() / FRAMES;
  if (rig.state().power !== mains.watts) throw new Error("the benchmark is void: the power is wrong");
  const frame = protocol === "dsmr" ? dsmr5Telegram(mains, 0, false) : smlReadings(mains);
  const perByte = (count: number): number => Math.round((10 * count) / frame.length) / 10;
  return {
    [`${protocol}BytecodesPerByte`]: perByte(countParser(protocol, frame)),
    [`${protocol}ToMqttBytecodesPerByte`]: perByte(firmware),
  };
}

function countHanBytecodes(): Record<string, number> {
  const { mains } = new Rig({ crypto: hostCrypto, profile: "meter-han" }).device;
  const frame = hdlcFrames(hanList("aidon", mains, 3))[0]!;
  return { hanBytecodesPerByte: Math.round(countParser("han", frame) / frame.length) };
}

export const BENCHMARKS = [
  () => countUtilityBytecodes("dsmr"),
  () => countUtilityBytecodes("sml"),
  countHanBytecodes,
];

export const BUDGETS = { dsmrBytecodesPerByte: { max: 75 }, smlBytecodesPerByte: { max: 125 } };
