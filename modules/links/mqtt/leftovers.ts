/** Retained messages of ours that nothing will replace. An empty message takes each off the broker. */
import { frozen } from "../../core/data/frozen.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Records } from "../../core/storage/records.js";
import type { Topics } from "./topics.js";

/** The base topic under which the broker has our retained messages, with its closing slash. */
export const BASE_RECORD = frozen({ key: "mqttBase", version: 1 });
/** The topic of our discovery message on the broker. Empty if there is none. */
export const DISCOVERY_RECORD = frozen({ key: "mqttConfig", version: 1 });

function hasState(kind: string | undefined): boolean {
  return kind !== "event" && kind !== "button";
}

/** Mostly there are none, and a generator that waits takes 600 bytes of heap. */
export function hasLeftovers(records: Records, topics: Topics, removed: readonly string[]): boolean {
  return (
    removed.length > 0 ||
    records.read(BASE_RECORD) !== topics.base ||
    records.read(DISCOVERY_RECORD) !== (topics.discovery ?? "")
  );
}

/** `removed` is as `kind.id`. What is new is stored only after the last topic, so a broken connection starts over. */
export function* leftoverTopics(
  records: Records,
  topics: Topics,
  roster: readonly Entity[],
  removed: readonly string[],
): Generator<string, void> {
  const stored = records.read(BASE_RECORD);
  const base = typeof stored === "string" ? stored : topics.base;
  for (const key of removed) {
    const [kind, id] = key.split(".");
    if (hasState(kind) && !roster.some(({ description }) => description.id === id)) yield base + id;
  }
  if (base !== topics.base) {
    for (const { description } of roster) if (hasState(description.kind)) yield base + description.id;
    for (const topic of [topics.failed, topics.availability]) yield base + topic.slice(topics.base.length);
  }
  if (stored !== topics.base) records.tryWrite(BASE_RECORD, topics.base);
  const former = records.read(DISCOVERY_RECORD);
  const { discovery = "" } = topics;
  if (former === discovery) return;
  if (former && typeof former === "string") yield former;
  records.tryWrite(DISCOVERY_RECORD, discovery);
}
