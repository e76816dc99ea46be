/** Home Assistant's device-based discovery message. An unknown key in its root, `dev` or `o` voids all of it. */
import { thawed } from "../../core/data/frozen.js";
import type { JsonObject } from "../../core/data/json.js";
import type { Entity } from "../../core/entities/entities.js";
import { givenName, type Names } from "../../core/entities/names.js";
import { withColons, type Identity } from "../../core/system/identity.js";
import { VERSION } from "../../core/system/version.js";
import {
  brightnessOf,
  categoryOf,
  describedAs,
  isListed,
  isMain,
  needsRounding,
  startsDisabled,
} from "../shared/home-assistant.js";
import { climateKeys, coverKeys, dimmerKeys, UPDATE_TEMPLATE, vacuumKeys } from "./discovery-parts.js";
import { triggerPieces, withdrawnTriggerPieces } from "./discovery-triggers.js";
import type { Topics } from "./topics.js";

/** Home Assistant refuses an entity that goes past these. */
const MIN_STEP = 0.001;
const MAX_TEXT_LENGTH = 255;

export interface Announcement {
  readonly identity: Identity;
  readonly name: string;
  readonly names: Names;
  readonly address: string | undefined;
  readonly topics: Topics;
  readonly entities: readonly Entity[];
  /** How many of them. More may be added while the message goes out, and its length is fixed by then. */
  readonly count: number;
  /** Entities that Home Assistant is to forget, as `kind.id`. Those with a dot after that it never had. */
  readonly removed: readonly string[];
}

/** The message in pieces, one component each, so that it is never in memory whole. */
export function* discoveryPieces(announcement: Announcement): Generator<string, void> {
  const { identity, name, address, topics, entities, count, removed } = announcement;
  // A component inherits the root's key, and is refused if it then has both a topic and a list.
  const asList = entities.some(({ lifeline }, index) => lifeline && index < count);
  const root = JSON.stringify({
    dev: {
      ids: [identity.id],
      cns: [["mac", withColons(identity.mac)]],
      name,
      mf: identity.vendor,
      mdl: identity.model,
      sw: VERSION,
      cu: address && `http://${address}/`,
    },
    o: { name: "Wattlet", sw: VERSION },
    ...availableBy(topics.availability, asList),
  });
  let separator = "";
  yield `${root.slice(0, -1)},"cmps":{`;
  for (const key of removed) {
    if (key.endsWith(".")) continue;
    const [kind, id] = key.split(".");
    yield `${separator}"${id}":{"p":"${kind}"}`;
    if (kind === "event") yield* withdrawnTriggerPieces(id!);
    separator = ",";
  }
  for (let index = 0; index < count; index++) {
    const entity = entities[index]!;
    const { id } = entity.description;
    // An id that has changed its kind comes back in the next message.
    if (!isListed(entity.description) || removed.some((key) => key.endsWith(`.${id}`))) continue;
    const config = Object.assign(component(entity, announcement), availabilityOf(entity, topics, asList));
    yield `${separator}"${id}":${JSON.stringify(config)}`;
    yield* triggerPieces(entity.description, topics);
    separator = ",";
  }
  yield "}}";
}

function availableBy(topic: string, asList: boolean): JsonObject {
  return asList ? { avty: [{ t: topic }] } : { avty_t: topic };
}

/** In place of the root's. A component that is only left out would stay available, with its last value. */
function availabilityOf({ lifeline, unavailable }: Entity, topics: Topics, asList: boolean): JsonObject {
  if (unavailable) return availableBy(topics.failed, asList);
  if (!lifeline) return {};
  const alive = { t: topics.state(lifeline.description.id), pl_avail: "ON", pl_not_avail: "OFF" };
  return { avty: [{ t: topics.availability }, alive], avty_mode: "all" };
}

function component({ description }: Entity, { identity, names, topics, entities }: Announcement): JsonObject {
  const { id, kind, words } = description;
  const config: JsonObject = {
    p: kind,
    uniq_id: `${identity.id}_${id}`,
    name:
      givenName(description, names, entities) ?? (isMain(description, entities) ? null : description.name),
    stat_t: kind === "button" ? undefined : topics.state(id),
    // These kinds need one even if they take no command.
    cmd_t: kind === "event" || kind.endsWith("sensor") ? undefined : topics.command(id),
    dev_cla: description.deviceClass,
    ent_cat: categoryOf(description),
    unit_of_meas: description.unit,
    en: startsDisabled(description) && false,
  };
  switch (description.kind) {
    case "switch":
    case "binary_sensor":
      config.pl_off = words?.[0];
      config.pl_on = words?.[1];
      break;
    case "sensor":
      if ("options" in description)
        return { ...config, dev_cla: "enum", unit_of_meas: undefined, ops: thawed(description.options) };
      config.stat_cla = description.stateClass;
      config.sug_dsp_prc = description.displayDecimals;
      break;
    case "number":
      config.min = description.min;
      config.max = description.max;
      config.step = Math.max(MIN_STEP, description.step);
      config.mode = "box";
      if (needsRounding(description)) config.cmd_tpl = "{{value|round|int}}";
      break;
    case "fan": {
      const { level, direction, preset, oscillation } = description.parts;
      const presets = describedAs(entities, preset)?.words;
      Object.assign(
        config,
        // Percentage topics carry whole steps of this range, and 0 for off. A range of one step is refused.
        description.speeds > 1 && {
          pct_stat_t: topics.state(level),
          pct_cmd_t: topics.command(level),
          spd_rng_min: 1,
          spd_rng_max: description.speeds,
        },
        direction && { dir_stat_t: topics.state(direction), dir_cmd_t: topics.command(direction) },
        oscillation && {
          osc_stat_t: topics.state(oscillation),
          osc_cmd_t: topics.command(oscillation),
          pl_osc_on: "ON",
          pl_osc_off: "OFF",
        },
        preset && {
          pr_mode_stat_t: topics.state(preset),
          pr_mode_cmd_t: topics.command(preset),
          pr_modes: thawed(presets),
        },
      );
      break;
    }
    case "light": {
      const brightness = brightnessOf(description, entities);
      return {
        ...config,
        pl_off: words?.[0],
        pl_on: words?.[1],
        ...(brightness && dimmerKeys(brightness, topics)),
      };
    }
    case "climate":
      return { ...config, stat_t: undefined, cmd_t: undefined, ...climateKeys(description, topics) };
    case "cover":
      return { ...config, ...coverKeys(id, topics) };
    case "vacuum":
      return {
        ...config,
        ...vacuumKeys(description, describedAs(entities, description.parts.suction), topics),
      };
    case "update":
      return { ...config, pl_inst: "install", val_tpl: UPDATE_TEMPLATE };
    case "text":
      config.max = Math.min(MAX_TEXT_LENGTH, description.maxBytes);
      break;
    case "select":
      config.ops = thawed(description.options);
      break;
    case "event":
      config.evt_typ = thawed(description.options);
      break;
  }
  return config;
}
