import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { IMAGE } from "../../../modules/firmware.js";
import { assemble } from "../../../modules/firmware/image.js";
import { describeLeftOut } from "../../../modules/firmware/left-out.js";
import { PARTS } from "../../../modules/parts.js";
import { flashConflict } from "../../../modules/profiles/pins.js";
import { productLike } from "../../../modules/profiles/recognize.js";
import { builtInProfiles } from "../../../tools/products/all.js";
import { generatedFiles } from "../../../tools/products/generated.js";
import { listProfiles } from "../../../tools/products/list.js";
import { MAKERS } from "../../../tools/products/makers.js";
import { productOfProject } from "../../../tools/products/projects.js";
import { withDependants } from "../support/parts.js";
import { draftOfSheet } from "../../../tools/products/sheet.js";
import { startRig } from "../support/rig.js";

const { catalog } = IMAGE;
const SHEETS = MAKERS.flatMap(({ vendor, sheets }) => sheets.map((sheet) => ({ vendor, ...sheet })));
const PRODUCTS = SHEETS.map(({ id }) => catalog.resolve(id));

const numbered = (id, index) => (index === 0 ? id : `${id}${index + 1}`);
const closed = (rig) => rig.board.relays.map((relay) => relay.closed);
const idsOf = (boards) => Array.from(boards, ({ id }) => id);

test("the packed products and docs/reference/products.md are up to date", () => {
  for (const [path, text] of Object.entries(generatedFiles()))
    assert.ok(
      readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8") === text,
      `${path} is stale: run npm run products`,
    );
});

test("at least 60 products unpack to their sheets, each with a source and an id of its own", () => {
  assert.ok(SHEETS.length >= 60);
  for (const [index, sheet] of SHEETS.entries()) {
    assert.deepEqual(PRODUCTS[index], catalog.parse(draftOfSheet(sheet.vendor, sheet)));
    assert.ok(sheet.pinsFrom.length > 0, sheet.id);
  }
  const ids = idsOf(builtInProfiles());
  assert.equal(new Set(ids).size, ids.length);
});

test("every product switches each relay alone, by a command and by its input", () => {
  for (const { id, relays, inputs = [], cover, fan } of PRODUCTS) {
    const rig = startRig({ profile: id });
    const expect = (on) => {
      rig.advance(700);
      assert.deepEqual(
        closed(rig),
        relays.map((_, index) => index === on),
        `${id}, relay ${on + 1}`,
      );
    };
    expect(-1);
    if (cover) {
      rig.set({ cover: "close" });
      expect(1);
    } else if (rig.board.opener) {
      rig.set({ cover: "open" });
      rig.advance(1000);
      assert.equal(rig.board.opener.direction, 1, id);
    } else if (fan) {
      rig.set({ active: true, speed: 2 });
      rig.advance(1000);
      assert.equal(rig.board.fan.truth.speed, 2, id);
    } else
      for (const index of relays.keys()) {
        const relay = numbered("relay", index);
        const input =
          rig.board.inputs?.[inputs.findIndex((each, at) => (each.relay ?? at + 1) === index + 1)];
        if (input) input.set(true);
        else rig.set({ [relay]: true });
        expect(index);
        rig.set({ [relay]: false });
      }
    assert.equal(rig.state().fault, false, `${id}: ${rig.log.join("\n")}`);
  }
});

test("the boards that are offered are those whose whole profile suits the chip and its flash", () => {
  for (const [chip, flashPins] of [
    ["esp32", [6, 7, 8, 9, 10, 11]],
    ["esp32", [6, 7, 8, 11, 16, 17]],
    ["esp32c3", [11, 12, 13, 14, 15, 16, 17]],
  ])
    assert.deepEqual(
      idsOf([...catalog.offered(chip, flashPins)].filter(({ vendor }) => vendor !== "Wattlet")),
      idsOf(PRODUCTS.filter((product) => product.chip === chip && !flashConflict(product, flashPins))),
    );
  const listed = startRig().ok("GET", "/profiles");
  assert.deepEqual(
    listed.find(({ id }) => id === "sonoff-minir4"),
    { id: "sonoff-minir4", name: "MINIR4", vendor: "Sonoff" },
  );
});

test("an image that lacks a part offers the products that it can run, and names the part for the others", () => {
  for (const part of PARTS.filter(({ optional, profileKeys }) => optional && profileKeys)) {
    const gone = withDependants(part);
    const others = PARTS.filter((each) => !gone.includes(each));
    const small = assemble(others, gone.map(describeLeftOut)).catalog;
    const offered = idsOf(small.products());
    for (const { id } of PRODUCTS)
      if (offered.includes(id)) small.resolve(id);
      else assert.throws(() => small.resolve(id), new RegExp(part.name));
  }
});

test("a product is kept as its id, also when it is sent whole, and a changed one is kept whole", () => {
  const rig = startRig();
  const kept = (profile) => {
    rig.ok("PUT", "/profile", profile);
    rig.advance(10_000);
    return rig.ok("GET", "/backup").profile;
  };
  const whole = catalog.resolve("sonoff-minir4");
  assert.equal(kept(whole), "sonoff-minir4");
  assert.equal(kept({ ...whole, name: "Hall" }).name, "Hall");
  assert.equal(kept(" Sonoff-THR316 "), "sonoff-thr316");
  for (const id of ["sonoff", "sonoff-minir4;Sonoff", ""])
    assert.match(rig.call("PUT", "/profile", id).body.error, /must be one of .*wattlet profile list/);
});

test("a released product that gained a wall switch moves no relay at its first boot", () => {
  for (const id of ["athom-mini-relay", "shelly-plus-1pm", "shelly-plus-1pm-mini", "shelly-1pm-mini-gen3"])
    for (const relay of [false, true])
      for (const wallSwitch of [false, true]) {
        const rig = startRig({ profile: id, settings: { relay: { powerOn: "last" } } });
        rig.board.inputs[0].set(wallSwitch);
        rig.advance(1000);
        rig.set({ relay });
        rig.advance(10_000);
        const [{ moves }, { boots }] = [rig.relay, rig.device];
        rig.set({ restart: true });
        rig.advance(10_000);
        assert.deepEqual(
          [rig.relay.closed, rig.relay.moves, rig.device.boots],
          [relay, moves, boots + 1],
          id,
        );
      }
});

test("every product is recognized by its own name and pins", () => {
  for (const product of PRODUCTS)
    assert.equal(
      productLike(catalog, { ...product, name: `${product.vendor} ${product.name}` })?.id,
      product.id,
    );
});

test("a board is recognized by its pins or by its name, and not when they disagree", () => {
  const like = (id, changes) => productLike(catalog, { ...catalog.resolve(id), ...changes })?.id;
  const named = (name) => productLike(catalog, catalog.parse({ name, chip: "esp32" }))?.id;
  assert.equal(like("shelly-plus-1pm", { name: "Boiler" }), "shelly-plus-1pm");
  assert.equal(like("nous-d3t", { name: "Boiler" }), "tongou-sy2", "the lower rating");
  assert.equal(like("sonoff-minir4", { name: "Boiler" }), undefined, "one relay and a button say too little");
  assert.equal(like("sonoff-minir4", { name: "Wyze Plug" }), undefined);
  assert.equal(like("dingtian-dt-r016", { name: "Dingtian DT-R008" }), "dingtian-dt-r016");
  assert.equal(like("plug-bl0940", { name: "Boiler" }), "plug-bl0940");
  assert.equal(like("cover", { name: "Boiler" }), undefined);
  assert.equal(named("KC868-A16 rev 1.4"), "kincony-kc868-a16");
  assert.equal(named("ShellyPro1PM"), "shelly-pro-1pm");
  for (const name of ["KC868-A64", "Shelly Pro 3EM", "Pro 1", "Plug", ""])
    assert.equal(named(name), undefined, name);
});

test("an ESPHome project is known by its name", () => {
  for (const [project, id] of [
    ["China Athom Technology.Athom Plug V3", "athom-plug-v3"],
    ["China Athom Technology.Athom Dual Plug V3", "athom-dual-plug-v3"],
    ["China Athom Technology.Athom Wall Outlet V3", "athom-wall-outlet-v3"],
    ["China Athom Technology.Mini Relay V2", "athom-mini-relay"],
    ["China Athom Technology.3Gang Switch", "athom-3gang-switch"],
    ["Athom Technology.Athom Energy Meter(6 Channels)", "athom-em6"],
    ["China Athom Technology.Athom Plug V5", undefined],
    ["NOUS.Smart-Wifi-Socket", undefined],
    [undefined, undefined],
  ])
    assert.equal(productOfProject(project)?.id, id);
});

test("the command's list shows the maker, and is searched by any words", () => {
  assert.match(listProfiles("DUALR3 lite"), /^sonoff-dual-r3-lite +Sonoff +Dual R3 Lite \(esp32\)$/);
  assert.equal(listProfiles("").split("\n").length, builtInProfiles().length);
  assert.throws(() => listProfiles("toaster"), /no built-in profile has "toaster"/);
});
