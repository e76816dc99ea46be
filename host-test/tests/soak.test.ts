import assert from "node:assert/strict";
import { test } from "node:test";
import { Soak } from "../board/soak.js";
import { startRig } from "./support/rig.js";
import { IMAGE } from "../../modules/firmware.js";

for (const profile of IMAGE.catalog.genericIds)
  test(`${profile} lives through eight bad hours`, () => {
    const soak = new Soak(startRig({ profile }), 1);
    soak.run(8, true);
    assert.equal(Object.keys(soak.counts).length, 11, "every kind of trouble came");
  });
