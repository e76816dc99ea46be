import { Fragment, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { waitForBroker } from "../../device/broker.js";
import { entities, loadEntities } from "../../device/connection.js";
import { get, send } from "../../device/http.js";
import { refreshInfo, useInfo } from "../../device/info.js";
import { adoptPassword } from "../../device/login.js";
import { checkNewPassword } from "../../device/password.js";
import type { SectionValues, Settings, SettingSection, Value } from "../../device/types.js";
import type { WebPart } from "../../part.js";
import { deviceTime, posixTimeZone } from "../../time-zone.js";
import { TextField } from "../../ui/fields.js";
import { Form, Outcome, Submit } from "../../ui/form.js";
import { useTask } from "../../ui/task.js";
import { rewording } from "../../ui/wording.js";
import { SettingInput } from "./field.js";
import { checkSensor, labelsOf, patchFor, withRating, type Edits, type Ratings } from "./patch.js";

interface Props {
  readonly section: SettingSection;
  readonly saved: SectionValues;
  readonly inputs: WebPart["inputs"];
  readonly onSaved: (settings: Settings) => void;
}

export function SectionForm(props: Props): VNode {
  const { id, fields } = props.section;
  const [edits, setEdits] = useState<Edits>({});
  const [ratings, setRatings] = useState<Ratings>({});
  const [repeated, setRepeated] = useState("");
  const info = useInfo();
  const task = useTask();

  useEffect(() => {
    // The device applies its rated limits whether or not they can be shown.
    if (id === "protection" || id === "protectionTotal")
      get<{ limits?: Ratings }>("/profile").then(
        ({ limits = {} }) =>
          setRatings(
            id === "protection"
              ? limits
              : { maxPower: limits.maxTotalPower, maxCurrent: limits.maxTotalCurrent },
          ),
        () => {},
      );
  }, [id]);

  function edit(key: string, value: Value | undefined): void {
    task.cancel();
    setEdits((before) => ({ ...before, [key]: value }));
  }

  async function save(signal: AbortSignal): Promise<string> {
    if (Object.values(edits).every((value) => value === undefined)) return "Nothing has changed.";
    if (id === "auth" && edits.password) checkNewPassword(String(edits.password), repeated);
    if (id === "thermostat" && edits.sensor) checkSensor(String(edits.sensor), entities.value);
    const patch = { [id]: patchFor(props.section, props.saved, edits, ratings) };
    const settings = await send<Settings>("PATCH", "/settings", patch).catch(
      rewording(labelsOf(props.section)),
    );
    if (id === "auth" && typeof edits.password === "string") adoptPassword(edits.password);
    setRepeated("");
    // What was typed in the meantime stays.
    setEdits((now) => Object.fromEntries(Object.entries(now).filter(([key, value]) => value !== edits[key])));
    props.onSaved(settings);
    if (id === "mqtt" && settings.mqtt?.url) {
      await waitForBroker(signal).catch((error: Error) => {
        throw new Error(`Saved. ${error.message}`);
      });
      return "Saved, and connected to the broker.";
    }
    // The settings are saved even if the device is now away because of them.
    refreshInfo()
      .then(loadEntities)
      .catch(() => {});
    if (id === "device" && edits.hostname)
      return `Saved. The device is now at http://${settings.device?.hostname}.local`;
    return "Saved.";
  }

  return (
    <Form onSubmit={() => task.run(save)}>
      {fields.map((field) => (
        <Fragment key={field.key}>
          <SettingInput
            field={withRating(field, ratings[field.key])}
            Own={props.inputs?.[`${id}.${field.key}`]}
            saved={props.saved[field.key]}
            edited={edits[field.key]}
            onEdit={(value) => edit(field.key, value)}
          />
          {id === "auth" && field.key === "password" && !!edits.password && (
            <TextField label="Repeat it" secret value={repeated} onChange={setRepeated} />
          )}
        </Fragment>
      ))}
      {id === "time" && <p>The device's clock: {deviceTime(info)}</p>}
      {id === "time" && (
        <button type="button" onClick={() => edit("zone", posixTimeZone())}>
          Use this browser's time zone
        </button>
      )}
      <Outcome task={task} busy={id === "mqtt" ? "Connecting…" : undefined} />
      <Submit task={task}>Save</Submit>
    </Form>
  );
}
