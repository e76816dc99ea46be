/** A place on earth, as map apps give it. */
import { degreesFrom } from "../../../modules/core/time/coordinates.js";

/** Degrees, or degrees, minutes and seconds, with a sign or a side. */
function degreesOf(text: string): number {
  const degrees = degreesFrom(text.replaceAll(",", ".").match(/\d+(\.\d+)?/g) ?? []);
  return (/[-SW]/.test(text) ? -1 : 1) * Number(degrees.toFixed(4));
}

/** Each finds the two halves. The first that fits counts. */
const FORMS = [
  // Links: Google's pin and view, Apple's, OpenStreetMap's, and geo:.
  /!3D(-?[\d.]+)!4D(-?[\d.]+)/,
  /(?:@|GEO:|=)(-?\d+\.\d+)(?:,|%2C)(-?\d+\.\d+)/,
  /MAP=\d+\/(-?[\d.]+)\/(-?[\d.]+)/,
  /^([^A-Z]+[NSEW])([^A-Z]+[NSEW])$/,
  /^([NSEW][^A-Z]+)([NSEW][^A-Z]+)$/,
  /^([+-]?\d+\.\d+)°?,([+-]?\d+\.\d+)°?$/,
  /^([+-]?\d+(?:[.,]\d+)?)°?(?:,?\s+|\s*[;/]\s*)([+-]?\d+(?:[.,]\d+)?)°?$/,
];

export function readCoordinates(typed: string): { latitude: number; longitude: number } {
  const text = typed.toUpperCase().replace(/[−–]/g, "-").replace(/[()]/g, "").trim();
  const [, first = "", second = ""] = FORMS.map((form) => form.exec(text)).find(Boolean) ?? [];
  const halves = /[EW]/.test(first) ? [second, first] : [first, second];
  const [latitude = NaN, longitude = NaN] = halves.map(degreesOf);
  if (
    Math.abs(latitude) <= 90 &&
    Math.abs(longitude) <= 180 &&
    !/[EW]/.test(halves[0]!) &&
    !/[NS]/.test(halves[1]!)
  )
    return { latitude, longitude };
  throw new Error("time: give the latitude and then the longitude, such as 52.52, 13.40");
}

/** The cities that common time zones are named after, to a tenth of a degree. */
const CITIES =
  "Amsterdam 52.4 4.9,Athens 38 23.7,Auckland -36.9 174.8,Berlin 52.5 13.4,Brussels 50.8 4.3,Budapest 47.5 19.1," +
  "Chicago 41.9 -87.7,Copenhagen 55.7 12.6,Dublin 53.3 -6.3,Helsinki 60.2 25,Lisbon 38.7 -9.1,London 51.5 -0.1," +
  "Los_Angeles 34.1 -118.2,Madrid 40.4 -3.7,Melbourne -37.8 145,New_York 40.7 -74,Oslo 59.9 10.8,Paris 48.9 2.3," +
  "Prague 50.1 14.4,Rome 41.9 12.5,Stockholm 59.3 18.1,Sydney -33.9 151.2,Toronto 43.7 -79.4,Vienna 48.2 16.3," +
  "Warsaw 52.3 21,Zurich 47.4 8.5";

export function cityOf(timeZone: string): { name: string; coordinates: string } | undefined {
  const cities = CITIES.split(",").map((city) => city.split(" "));
  const [name, ...place] = cities.find(([city]) => timeZone.endsWith(`/${city}`)) ?? [];
  return name ? { name: name.replace("_", " "), coordinates: place.join(", ") } : undefined;
}
