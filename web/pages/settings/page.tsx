import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { entities, online } from "../../device/connection.js";
import { get } from "../../device/http.js";
import type { Settings, SettingSection } from "../../device/types.js";
import type { SectionProps } from "../../part.js";
import { PARTS } from "../../parts.js";
import { useStore } from "../../store.js";
import { Outcome } from "../../ui/form.js";
import { Fold } from "../../ui/layout.js";
import { useTask } from "../../ui/task.js";
import { CalibrationGuide } from "../calibration/guide.js";
import { setsTotal, SetTotal } from "../calibration/total.js";
import { NETWORK_KEYS, NetworkChange } from "./network.js";
import { numberSections } from "./patch.js";
import { SectionForm } from "./section.js";

function plainFields(section: SettingSection): SettingSection {
  if (section.id !== "wifi") return section;
  return { ...section, fields: section.fields.filter(({ key }) => !NETWORK_KEYS.includes(key)) };
}

function PartsOwn(props: SectionProps): VNode | null {
  const [Own] = PARTS.flatMap(({ settings }) => settings?.[props.section.id] ?? []);
  return Own ? <Own {...props} /> : null;
}

export function SettingsPage(): VNode {
  const isOnline = useStore(online);
  const all = useStore(entities);
  const setters = all.filter(setsTotal);
  const [sections, setSections] = useState<SettingSection[]>([]);
  const [settings, setSettings] = useState<Settings>({});
  const task = useTask();

  /** The schema also says which secrets are set, so it is read again after a change. */
  function load(known?: Settings): void {
    task.cancel();
    task.run(async () => {
      setSettings(known ?? (await get<Settings>("/settings")));
      setSections(numberSections(await get<SettingSection[]>("/settings/schema")));
    });
  }

  useEffect(() => {
    if (isOnline) load();
  }, [isOnline]);

  return (
    <>
      <Outcome task={task} busy={sections.length > 0 ? undefined : "Loading…"} />
      {sections.map((section) => (
        <Fold key={section.id} title={section.label}>
          {section.id === "wifi" && <NetworkChange />}
          <PartsOwn section={section} onSaved={load} />
          {section.id === "calibration" && all.some(({ id }) => id === "reset_calibration") && (
            <>
              <CalibrationGuide onSaved={load} />
              <hr />
              <p class="muted">Or set the trims yourself.</p>
            </>
          )}
          <SectionForm section={plainFields(section)} saved={settings[section.id] ?? {}} onSaved={load} />
        </Fold>
      ))}
      {sections.length > 0 && setters.length > 0 && (
        <Fold title="Energy total">
          {setters.map((setter) => (
            <SetTotal key={setter.id} setter={setter} />
          ))}
        </Fold>
      )}
    </>
  );
}
