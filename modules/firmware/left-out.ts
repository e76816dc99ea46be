/** What an image keeps of a part that it was built without: enough to name it, and to lose none of its data. */
import { missingPart } from "../core/data/errors.js";
import { thawed } from "../core/data/frozen.js";
import type { Request } from "../core/http/request.js";
import type { Route } from "../core/http/router.js";
import type { Services } from "../core/services.js";
import type { SectionTable } from "../core/settings/sections.js";
import { keysOf, type StoredRecord } from "../core/storage/records.js";
import type { MissingPiece } from "../profiles/profile.js";
import type { Device } from "./device.js";
import type { Part } from "./part.js";

export interface LeftOut extends MissingPiece {
  readonly settings: SectionTable;
  readonly records: readonly StoredRecord[];
  readonly routes: readonly Pick<Route<never>, "method" | "path">[];
}

/** The build calls it, and puts the result into the image as plain data. */
export function describeLeftOut(part: Part): LeftOut {
  const {
    name,
    profileKeys = {},
    profiles = [],
    replacements = {},
    settings = {},
    records = [],
    routes = [],
  } = part;
  const sections = Object.entries(settings).map(([key, section]) => [key, { ...section, leftOut: name }]);
  // Values are checked in full when the part is back.
  const bare = JSON.stringify(thawed(Object.fromEntries(sections)), (key, value: unknown) =>
    (key === "label" || key === "help" || key === "unit") && typeof value === "string" ? undefined : value,
  );
  return {
    name,
    profileKeys: Object.keys(profileKeys),
    profileIds: [...profiles, ...Object.values(replacements)].map(({ id }) => id),
    settings: JSON.parse(bare) as SectionTable,
    records: records.filter(({ usersOwn }) => usersOwn),
    routes: routes.map(({ method, path }) => ({ method, path })),
  };
}

export function refusingRoutes({ name, routes }: LeftOut): Route<Device>[] {
  function start(_device: Device, { path }: Request): never {
    throw missingPart(name, path.slice(1));
  }
  return routes.map((route) => ({ ...route, start }));
}

/** What the user set up for it is kept. That it does nothing is logged, and for a record it is a fault. */
export function reportLeftOut({ log, records, settings, status }: Services, part: LeftOut): void {
  for (const section in part.settings)
    if (settings.isSet(section)) log.warn("settings", missingPart(part.name, section).message);
  for (const record of part.records) {
    if (!keysOf(record).some((key) => records.read({ ...record, key }))) continue;
    log.error(part.name, missingPart(part.name, record.key));
    status.setFault(part.name, true);
  }
}
