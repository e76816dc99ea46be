/** The lists of plates. They stay in the store, and are read for each use. */
import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import { isObject, type JsonObject } from "../../core/data/json.js";
import { parseChoice } from "../../core/data/schema.js";
import type { Records } from "../../core/storage/records.js";
import { plateKey, readId, readMs, readPlate } from "./fields.js";

export const PLATES_RECORD = frozen({ key: "plates", version: 1, usersOwn: true, bulky: true });
/** On all lists together. More are refused. */
const MAX_PLATES = 40;

/** Resident, visitor, allowed, denied, locked. */
type List = "r" | "v" | "a" | "d" | "l";
/** The period is in seconds since 1970. */
type Entry = [list: List, plate: string, id?: number, begin?: number, end?: number];

/** The gateway's `plateDimension` for the lists that admit. */
const DIMENSIONS = frozen({ v: 1, r: 3, a: 4 });

function read(records: Records): Entry[] {
  return (records.read(PLATES_RECORD) as Entry[] | undefined) ?? [];
}

/** Why it may not pass, or its spelling in the list and its `plateDimension`. */
export function judge(records: Records, plate: string, nowMs: number | undefined): string | [string, number] {
  const key = plateKey(plate);
  let verdict: string | [string, number] = "unknown";
  for (const [list, listed, , begin, end] of read(records)) {
    if (plateKey(listed) !== key) continue;
    if (list === "d" || list === "l") return list === "d" ? "denied" : "locked";
    const now = Math.floor(nowMs! / 1000);
    if (list === "a" || (now >= begin! && now <= end!)) verdict = [listed, DIMENSIONS[list]];
    else if (verdict === "unknown") verdict = nowMs === undefined ? "no_date" : "out_of_period";
  }
  return verdict;
}

/** Carries out a request of type 5 to 7, 9 to 12 or 15 to 18, whole or not at all. */
export function changeLists(records: Records, type: number, data: JsonObject): void {
  const entries = (type < 15 ? changeVehicle : changeMark)(read(records), type, data);
  if (entries.length > MAX_PLATES) throw new Refusal(`the lists are full: they hold ${MAX_PLATES} plates`);
  records.write(PLATES_RECORD, entries);
}

function changeMark(entries: Entry[], type: number, { plateNo, specialType }: JsonObject): Entry[] {
  const plate = readPlate(plateNo, "plateNo");
  const key = plateKey(plate);
  const special = type > 16 && parseChoice(["WHITE_LIST", "BLACK_LIST"], specialType, "specialType");
  const list = !special ? "l" : special === "WHITE_LIST" ? "a" : "d";
  const others = entries.filter((entry) => entry[0] !== list || plateKey(entry[1]) !== key);
  return type === 15 || type === 17 ? [...others, [list, plate]] : others;
}

function changeVehicle(entries: Entry[], type: number, data: JsonObject): Entry[] {
  const list = type < 8 ? "r" : "v";
  const id = readId(data.id, "id");
  const own = entries.filter((entry) => entry[0] === list && entry[2] === id);
  const others = entries.filter((entry) => !own.includes(entry));
  if (type === 7 || type === 11) return others;
  if (type !== 5 && type !== 9 && own.length === 0) throw new Refusal("id: no such vehicle");
  const begin = Math.floor(readMs(data.beginTime, "beginTime") / 1000);
  const end = Math.floor(readMs(data.endTime, "endTime") / 1000);
  if (end < begin) throw new Refusal("endTime: is before beginTime");
  const cars: unknown = type === 12 ? [{ plateNo: own[0]![1] }] : list === "v" ? [data] : data.cars;
  if (!Array.isArray(cars) || cars.length === 0) throw new Refusal("cars: must list a plate");
  for (const car of cars)
    others.push([list, readPlate(isObject(car) && car.plateNo, "plateNo"), id, begin, end]);
  return others;
}
