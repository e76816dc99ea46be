import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { expectRestart } from "../../device/connection.js";
import { get, send } from "../../device/http.js";
import type { BoardChange } from "../../device/types.js";
import { SelectField, TextField } from "../../ui/fields.js";
import { Form, Outcome, Submit } from "../../ui/form.js";
import { readTyped } from "../../ui/numbers.js";
import { useTask } from "../../ui/task.js";
import { rewording } from "../../ui/wording.js";

const LABELS = {
  "": "Data point",
  ".name": "Name",
  ".kind": "Kind",
  ".scale": "Scale",
  ".unit": "Unit",
  ".min": "Least",
  ".max": "Most",
  ".names": "Names",
};

/** What each type can become, the likeliest first. */
const KINDS = {
  bool: ["switch", "binary_sensor"],
  value: ["sensor", "number"],
  enum: ["select", "sensor"],
  bitmap: ["binary_sensor", "sensor"],
  string: ["sensor", "text"],
  raw: ["sensor", "text"],
} as const;

export interface DataPoint {
  readonly dp: number;
  readonly type: keyof typeof KINDS;
  readonly value: number | string;
}

interface Profile {
  readonly tuya: { readonly entities: readonly object[] };
}

/** Adds an entity to the running profile. The device checks it. */
export function MapForm(props: { point: DataPoint; onMapped: (name: string) => void }): VNode {
  const { dp, type } = props.point;
  const [kind, setKind] = useState<string>(KINDS[type][0]);
  const [typed, setTyped] = useState<Record<string, string>>({});
  const task = useTask();
  const text = (key: string): string | undefined => typed[key]?.trim() || undefined;
  const number = (key: string, label: string): number | undefined =>
    text(key) === undefined ? undefined : readTyped(typed[key]!, { label });
  const field = (key: string, label: string, required: boolean, help?: string): VNode => (
    <TextField
      {...{ label, required, help }}
      value={typed[key] ?? ""}
      onChange={(value) => setTyped((old) => ({ ...old, [key]: value }))}
    />
  );

  async function save(): Promise<void> {
    const profile = await get<Profile>("/profile");
    const entity = {
      dp,
      type,
      kind,
      id: `dp${dp}`,
      name: text("name"),
      scale: number("scale", "Scale"),
      unit: text("unit"),
      names: text("names")?.split(","),
      ...(kind === "number" && { min: number("min", "Least"), max: number("max", "Most") }),
    };
    const tuya = { ...profile.tuya, entities: [...profile.tuya.entities, entity] };
    // Under a built-in profile's id, the board list would take it for that one.
    const own = { ...profile, id: "custom", tuya };
    const path = `profile.tuya.entities[${profile.tuya.entities.length}]`;
    const labels = Object.fromEntries(Object.entries(LABELS).map(([key, label]) => [path + key, label]));
    const { restarting } = await send<BoardChange>("PUT", "/profile", own).catch(rewording(labels));
    props.onMapped(entity.name!);
    if (restarting) expectRestart();
  }

  return (
    <Form onSubmit={() => task.run(save)}>
      {field("name", "Name", true)}
      <SelectField label="Kind" options={KINDS[type]} value={kind} onChange={setKind} />
      {type === "value" && field("scale", "Scale", false, "0.1 if 215 means 21.5")}
      {type === "value" && field("unit", "Unit", false)}
      {kind === "number" && field("min", "Least", true)}
      {kind === "number" && field("max", "Most", true)}
      {type === "enum" && field("names", "Names", kind === "select", "For 0, 1, 2…, with commas between")}
      <Outcome task={task} />
      <Submit task={task}>Save and restart</Submit>
    </Form>
  );
}
