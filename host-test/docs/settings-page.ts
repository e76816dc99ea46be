/** Makes docs/reference/settings.md. */
import type { Field } from "../../modules/core/data/schema.js";
import type { Section } from "../../modules/core/settings/sections.js";
import { IMAGE } from "../../modules/firmware.js";
import { familyOf, wordsFor } from "../../web/pages/settings/words.js";
import { checkWords, code, contents, page, range, table } from "./markdown.js";
import { ANY_KEY, SECTION_WORDS, type SectionWords, type SettingWords } from "./settings-words.js";

const INTRODUCTION = `# Settings

This page is generated from the firmware by \`npm run docs\`.

Change a setting in the web app under Settings, or send it to [\`PATCH /settings\`](http.md). The key \`relay.powerOn\` is sent like this:

    curl -X PATCH http://wattlet-a1b2c3.local/settings -d '{"relay": {"powerOn": "last"}}'

- A change applies at once. None needs a restart, and the device restarts by itself for those marked **Restarts**.
- \`null\` brings the default back. So does a factory reset, unless a section says otherwise.
- A **Secret** can be set, but is never shown. A backup leaves it out, unless you ask for secrets.
- The web app shows only the sections that your board uses. All that you set can come to 9 KB.
- Lengths are in bytes. A character outside ASCII takes 2 to 4.`;

/** Sections that differ only by their number, such as `relay` to `relay32`. */
interface Family {
  readonly ids: string[];
  readonly section: Section;
}

function familiesOf(sections: Readonly<Record<string, Section>>): Map<string, Family> {
  const families = new Map<string, Family>();
  const shapeOf = (id: string): string => familyOf(id) + JSON.stringify(sections[id]!.fields);
  for (const [id, section] of Object.entries(sections)) {
    const first = [...families.keys()].find((other) => shapeOf(other) === shapeOf(id));
    if (first) families.get(first)!.ids.push(id);
    else families.set(id, { ids: [id], section });
  }
  return families;
}

function fieldsOf({ fields, anyKey }: Section): [string, Field][] {
  return anyKey ? [[ANY_KEY, anyKey]] : Object.entries(fields);
}

function headingOf({ section }: Family): string {
  return section.label!.replace(/ 1$/, "");
}

function valuesOf(field: Field, inApp: Readonly<Record<string, string>> | undefined): string {
  switch (field.type) {
    case "boolean":
      return "`true`, `false`";
    case "number":
      return range(field.min, field.max, field.unit);
    case "text":
      return `Up to ${field.maxBytes} bytes`;
    case "choice":
      return inApp
        ? field.options.map((option) => `${code(option)} (${inApp[option]})`).join(", ")
        : field.options.map(code).join(", ");
    default:
      throw new Error(`the page cannot show a setting of the type ${field.type}`);
  }
}

function defaultOf(field: Field, unset = "None"): string {
  if ((field.default ?? "") === "") return unset;
  if (field.type === "number") return `${field.default as number} ${field.unit ?? ""}`.trim();
  return code(field.default as string);
}

function row(id: string, key: string, field: Field, given: string | SettingWords): string[] {
  const words = typeof given === "string" ? { does: given } : given;
  const inApp = wordsFor(id, key);
  if (!words.does || (words.does.includes("{help}") && !field.help))
    throw new Error(`host-test/docs/settings-words.ts has no words for ${id}.${key}`);
  const does = [
    words.does.replace("{help}", () => field.help!.replaceAll("<", "\\<")),
    field.type === "text" && field.secret && "**Secret.**",
    words.restarts && "**Restarts.**",
  ];
  return [
    code(`${id}.${key}`),
    inApp?.label ?? field.label ?? "",
    does.filter(Boolean).join(" "),
    words.values ?? valuesOf(field, inApp?.words),
    defaultOf(field, words.unset),
  ];
}

function factsOf({ ids, section }: Family, { needs }: SectionWords): string {
  const { name, optional } = IMAGE.parts.find(({ settings }) => settings?.[ids[0]!]) ?? {};
  return [
    needs && `For a board with ${needs}.`,
    ids.length > 1 && `${code(ids[1]!)} to ${code(ids.at(-1)!)} have the same keys.`,
    section.keptOnReset && "A factory reset keeps this section.",
    optional === "in" && `A build ${code(`--without ${name}`)} lacks it.`,
    optional === "out" && `Only a build ${code(`--with ${name}`)} has it.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function settingsPage(sections = IMAGE.sections, words = SECTION_WORDS): string {
  const families = [...familiesOf(sections)];
  checkWords(
    families.flatMap(([id, { section }]) => fieldsOf(section).map(([key]) => `${id}.${key}`)),
    Object.entries(words).flatMap(([id, { settings }]) => Object.keys(settings).map((key) => `${id}.${key}`)),
    "settings-words.ts",
  );
  return page([
    INTRODUCTION,
    contents(families.map(([, family]) => headingOf(family))),
    ...families.flatMap(([id, family]) => [
      `## ${headingOf(family)}`,
      `${words[id]!.about}\n${factsOf(family, words[id]!)}`.trim(),
      table(
        ["Key", "In the web app", "What it does", "Values", "Default"],
        fieldsOf(family.section).map(([key, field]) => row(id, key, field, words[id]!.settings[key]!)),
      ),
    ]),
  ]);
}
