import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { send } from "../../device/http.js";
import type { Settings } from "../../device/types.js";
import type { SectionProps } from "../../part.js";
import { Outcome } from "../../ui/form.js";
import { useTask } from "../../ui/task.js";

const KEY_BYTES = 32;

/** The device never gives a key back, so the browser makes it, and shows it until the page is left. */
export function EsphomeKey({ section, onSaved }: SectionProps): VNode {
  const [key, setKey] = useState("");
  const [asking, setAsking] = useState(false);
  const task = useTask();
  const isSet = section.fields.some((field) => field.isSet);

  async function make(): Promise<void> {
    const made = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(KEY_BYTES))));
    setAsking(false);
    onSaved(await send<Settings>("PATCH", "/settings", { esphome: { key: made } }));
    setKey(made);
  }

  return (
    <>
      {key && isSet && (
        <div class="field">
          <label for="new-key">New key</label>
          <textarea
            id="new-key"
            readOnly
            rows={2}
            value={key}
            onFocus={(event) => event.currentTarget.select()}
          />
          <small>It is saved. Copy it into Home Assistant now: it is not shown again.</small>
        </div>
      )}
      {asking && <p>Home Assistant loses the device until it is given the new key.</p>}
      <button onClick={() => (isSet && !asking ? setAsking(true) : task.run(make))}>
        {asking ? "Replace the key" : "Make a key"}
      </button>
      <Outcome task={task} />
      <hr />
    </>
  );
}
