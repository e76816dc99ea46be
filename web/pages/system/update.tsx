import type { VNode } from "preact";
import { expectRestart, state } from "../../device/connection.js";
import { UpdateForm } from "../../forms/update.js";
import { useStore } from "../../store.js";

const VERDICTS: Readonly<Record<string, readonly [tone: string, text: string]>> = {
  "on trial": ["", "The new firmware is on trial. It is kept once it has run well."],
  confirmed: ["good", "The last update was confirmed."],
  "rolled back": ["warning", "The last update did not go through, and was rolled back."],
};

export function Update(): VNode {
  const verdict = VERDICTS[String(useStore(state).last_update)];
  return (
    <UpdateForm onAway={expectRestart}>
      {verdict && <p class={`note ${verdict[0]}`}>{verdict[1]}</p>}
    </UpdateForm>
  );
}
