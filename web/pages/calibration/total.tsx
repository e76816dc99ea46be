import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatNumber, UNKNOWN } from "../../controls/format.js";
import { state } from "../../device/connection.js";
import { send } from "../../device/http.js";
import type { Entity } from "../../device/types.js";
import { useStore } from "../../store.js";
import { ConfirmButton } from "../../ui/confirm.js";
import { TextField } from "../../ui/fields.js";
import { Outcome } from "../../ui/form.js";
import { readTyped } from "../../ui/numbers.js";
import { useTask } from "../../ui/task.js";
import { rewording } from "../../ui/wording.js";

const PREFIX = "set_";

/** There is one for each channel and direction. */
export function setsTotal({ id }: Entity): boolean {
  return id.startsWith(`${PREFIX}energy`);
}

export function SetTotal({ setter }: { setter: Entity }): VNode {
  const total = useStore(state)[setter.id.slice(PREFIX.length)];
  const [typed, setTyped] = useState("");
  const task = useTask();
  const [wanted, setWanted] = useState(0);

  function isValid(): boolean {
    try {
      setWanted(readTyped(typed, { label: setter.name, unit: "kWh" }));
      return true;
    } catch (error) {
      task.run(() => Promise.reject(error as Error));
      return false;
    }
  }

  async function save(): Promise<string> {
    await send("POST", "/state", { [setter.id]: wanted }).catch(rewording({ [setter.id]: setter.name }));
    setTyped("");
    return "The total is set.";
  }

  return (
    <>
      <TextField
        label={`${setter.name} (kWh)`}
        help={`It is ${typeof total === "number" ? formatNumber(total) : UNKNOWN} kWh now. Days and history are not affected.`}
        inputMode="decimal"
        value={typed}
        onChange={(text) => {
          task.cancel();
          setTyped(text);
        }}
      />
      <Outcome task={task} />
      <ConfirmButton
        label="Set the total"
        question={`Set the total to ${formatNumber(wanted)} kWh?`}
        consequence="Home Assistant will see a jump, and may book it as energy used."
        mayAsk={isValid}
        onConfirm={() => task.run(save)}
      />
    </>
  );
}
