/** What the chips on a board say, as noise and as nonsense under a good checksum. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { hanList, hdlcFrames } from "../../board/parts/utility-meters/han.js";
import { BOARDS, profileOf } from "../soak/boards.js";
import { fuzzer } from "../support/fuzz.js";
import { startRig } from "../support/rig.js";
import { assertUnharmed } from "../support/unharmed.js";

const assertOnlyChipErrors = (rig, input) =>
  assertUnharmed(
    { log: rig.log.splice(0).filter((line) => !/ meter: (?!.*(Cannot read|is not))| mcu: it/.test(line)) },
    input,
  );

test("on every board, damage on the serial lines moves no relay, adds no energy and leaves no fault", () => {
  for (const board of BOARDS) {
    const fuzz = fuzzer(50, 120);
    const rig = startRig({ profile: profileOf(board) });
    const lines = rig.board.lines.filter((line) => line !== rig.board.console);
    if (lines.length === 0) continue;
    rig.load({ current: 1 });
    for (const line of lines) {
      const send = line.send.bind(line);
      line.send = (bytes) => send(fuzz.below(3) ? bytes : fuzz.bytes(bytes).subarray(0, 2 * bytes.length));
    }
    for (let left = fuzz.cases.length; left > 0; left--) {
      rig.board.touch?.palm();
      rig.board.zwave?.send([0, 4, 1, 2]);
      rig.advance(1000);
    }
    for (const line of lines) delete line.send;
    rig.advance(90_000);
    assertOnlyChipErrors(rig, board);
    const { energy = 0 } = rig.state();
    assert.ok(1000 * energy <= 1.005 * rig.device.mains.importedWh + 1, `${board} counted ${energy} kWh`);
    assert.deepEqual(
      [rig.board.relays.filter(({ moves }) => moves), rig.ok("GET", "/info").faults],
      [[], []],
      board,
    );
  }
});

test("HAN: no list under a good checksum lowers the day's energy, or costs the next good one", () => {
  const fuzz = fuzzer(51, 400);
  const rig = startRig({ profile: "meter-han" });
  const { meter } = rig.board;
  let least = 0;
  rig.load({ current: 10 });
  rig.advance(60_000);
  meter.silent = true;
  for (let left = fuzz.cases.length; left > 0; left--) {
    const input = fuzz.bytes(hanList(fuzz.pick(["aidon", "kaifa", "kamstrup"]), rig.device.mains, 3));
    for (const frame of hdlcFrames([...input], fuzz.pick([100, 2000]))) meter.line.send(frame);
    while (!meter.line.idle) rig.advance(500);
    // The meter's own total may fall, as it does when a meter is exchanged.
    const energy = rig.state().energy_today ?? least;
    assert.ok(energy >= least, `${least} fell to ${energy}`);
    least = energy;
    assertOnlyChipErrors(rig, input);
  }
  meter.silent = false;
  rig.advance(60_000);
  assert.equal(rig.state().power, 2300);
});

test("a robot's frames: none is an error, or starts it", () => {
  const fuzz = fuzzer(52, 500);
  const rig = startRig({ profile: "vacuum-tuya" });
  const { robot } = rig.board;
  const goods = ["130100500258028bffc3", "1b01000400140014002800140028002800140028", "17003200a0", "2901"];
  rig.advance(12_000);
  for (const index of fuzz.cases) {
    const body = [...fuzz.bytes(Buffer.from(fuzz.pick(goods), "hex")).subarray(0, 250)];
    const frame = [0xaa, 0, body.length, ...body, body.reduce((sum, byte) => sum + byte, 0) & 255];
    robot.tell(index % 4 ? frame : [...fuzz.bytes(frame).subarray(0, 250)]);
    rig.advance(500);
    rig.ok("GET", "/vacuum/areas");
    assertUnharmed(rig, frame);
  }
  assert.equal(robot.activity, "docked");
});
