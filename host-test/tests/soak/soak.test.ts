import { test } from "node:test";
import { BOARDS, startSoak } from "./boards.js";

/** Only updates differ between the layouts, and the twin layout's are the simpler. */
const ALSO_ON_TWIN = ["plug-bl0940", "thermostat", "fan-tuya", "gate", "interlocks"];

for (const board of BOARDS)
  for (const layout of ALSO_ON_TWIN.includes(board) ? ["recovery", "twin"] : ["recovery"])
    test(`${board}, on the ${layout} layout, lives through every kind of use and trouble`, () =>
      startSoak(board, layout, 1).soak.runRound());
