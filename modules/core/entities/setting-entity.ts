import type { BaseServices } from "../services.js";
import type { SectionName, SectionValues } from "../settings/sections.js";
import type { Settings } from "../settings/settings.js";
import type { Description, Value } from "./description.js";
import type { Control, Entity } from "./entities.js";

/** Shows one setting as an entity, so that it can be changed from Home Assistant too. */
export function addSettingEntity<Name extends SectionName>(
  { entities, settings }: BaseServices,
  description: Description,
  section: Name,
  key: keyof SectionValues<Name> & string,
): void {
  const control = new SettingControl(settings, section, key);
  entities.add(description, control.read(), control);
}

/** Call once. One listener serves them all, since a closure for each would cost 200 bytes. */
export function keepSettingEntities(settings: Settings, entities: readonly Entity[]): void {
  settings.changes.subscribe(() => {
    for (const entity of entities)
      if (entity.control instanceof SettingControl) entity.report(entity.control.read());
  });
}

class SettingControl implements Control {
  readonly #settings: Settings;
  readonly #section: SectionName;
  readonly #key: string;

  constructor(settings: Settings, section: SectionName, key: string) {
    this.#settings = settings;
    this.#section = section;
    this.#key = key;
  }

  read(): Value {
    return (this.#settings.get(this.#section) as Record<string, Value>)[this.#key]!;
  }

  set(value: Value): void {
    this.#settings.patch({ [this.#section]: { [this.#key]: value } });
  }
}
