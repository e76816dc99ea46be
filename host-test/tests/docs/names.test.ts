import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { IMAGE } from "../../../modules/firmware.js";
import { chooseParts } from "../../../tools/parts.js";
import { ROOT } from "../support/common.js";
import { commandNamed, COMMANDS } from "./cli.js";
import { codeOf, PAGES, parsePage } from "./pages.js";

/** They look like settings. */
const OTHER_NAMES = {
  "cover.position": "a part of the entity",
  "device.bleService": "a member of the firmware's device",
  "device.feed": "a member of the firmware's device",
  "esphome.wattlet_alarm": "an event in Home Assistant",
  "wifi.trial": "a key of GET /info",
};
const FILE_NAME = /\.(bin|json|local|md|ts|yaml)$/;

const { scripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

function has(field, [key, ...rest]) {
  if (key === undefined || key === "*" || field.anyKey) return true;
  if (field.variants) return field.variants.some((variant) => has(variant, [key, ...rest]));
  if (field.of) return has(field.of, [key, ...rest]);
  return Object.hasOwn(field.fields ?? {}, key) && has(field.fields[key], rest);
}

function wrongKeys(text) {
  const [name] = /^\w+(\.[\w*]+)+/.exec(text) ?? [];
  const path = name?.split(".");
  if (!name || !Object.hasOwn(IMAGE.sections, path[0]) || FILE_NAME.test(name) || name in OTHER_NAMES)
    return [];
  return has({ fields: IMAGE.sections }, path) || has(IMAGE.catalog.format, path) ? [] : [name];
}

function flagsOf(command) {
  return ["--help", ...command.options.map(({ long }) => long), ...command.commands.flatMap(flagsOf)];
}

function wrongFlags(text) {
  const [, name, rest] =
    /(?:^|\s)wattlet ([a-z]+)(.*)/s.exec(text.replace(/npm start( --(?!\S))?/, "wattlet sim")) ?? [];
  if (!name) return [];
  if (!Object.hasOwn(COMMANDS, name)) return [`wattlet ${name}`];
  const known = flagsOf(commandNamed(name));
  return (rest.split(/ (?:&&|\|) /)[0].match(/--[a-z][\w-]*/g) ?? []).filter((flag) => !known.includes(flag));
}

function wrongParts(text) {
  return [...text.matchAll(/--(with|without) ([a-z][a-z,-]*)/g)].flatMap(([all, flag, names]) => {
    try {
      chooseParts({ [flag]: [names] });
      return [];
    } catch {
      return [all];
    }
  });
}

function wrongScripts(text) {
  return [...text.matchAll(/npm run ([a-z][\w:-]*)/g)].flatMap(([all, name]) => (name in scripts ? [] : all));
}

function wrongNames(page) {
  return codeOf(page).flatMap(({ line, text }) =>
    [wrongKeys, wrongFlags, wrongParts, wrongScripts]
      .flatMap((find) => find(text))
      .map((name) => `${page.path}:${line}: ${name}`),
  );
}

test("every setting, profile key, flag, part and script that the docs name exists", () => {
  assert.deepEqual(PAGES.flatMap(wrongNames), []);
});

test("one that does not is named with its page and line", async () => {
  const right = "`relay2.powerOn` `meter.chip` `npm start -- --peer tasmota` `--with zwave` `npm run lint`";
  const wrong = "`relay.powerUp` `wattlet flash --peer` `wattlet fly` `--with wings` `npm run fly`";
  assert.deepEqual(
    wrongNames(await parsePage("a.md", `${right}\n${wrong}\n`)),
    ["relay.powerUp", "--peer", "wattlet fly", "--with wings", "npm run fly"].map(
      (name) => `a.md:2: ${name}`,
    ),
  );
});
