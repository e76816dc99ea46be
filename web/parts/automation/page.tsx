import type { VNode } from "preact";
import { useState } from "preact/hooks";
import standby from "../../../examples/rules/standby-cut-off.json";
import washer from "../../../examples/rules/washer-finished.json";
import mornings from "../../../examples/rules/weekday-mornings.json";
import { RULE, type Rule } from "../../../modules/features/automation/rules/rule-schema.js";
import { parse } from "../../../modules/core/data/schema.js";
import { state } from "../../device/connection.js";
import { send } from "../../device/http.js";
import { useStore } from "../../store.js";
import { Form, Outcome, Submit } from "../../ui/form.js";
import { Fold } from "../../ui/layout.js";
import { useResource } from "../../ui/resource.js";
import { useTask } from "../../ui/task.js";
import { blank, Editor } from "./editor.js";
import { RuleFiles } from "./files.js";

const EXAMPLES = [washer, standby, mornings];

interface FormProps {
  readonly first: unknown;
  /** The id under which it is stored, if it is. */
  readonly stored?: string;
  readonly taken: readonly string[];
  readonly onDone: () => void;
}

function RuleForm({ first, stored, taken, onDone }: FormProps): VNode {
  const [rule, setRule] = useState(first);
  const task = useTask();
  const remove = (): Promise<unknown> => send("DELETE", `/rules?id=${stored}`);
  const save = async (): Promise<void> => {
    const id = parse(RULE.fields.id, (rule as Rule).id, "Id");
    if (id !== stored && taken.includes(id)) throw new Error(`Id: another rule has “${id}”.`);
    await send("POST", "/rules", rule);
    if (stored && id !== stored) await remove();
    onDone();
  };
  return (
    <div class="card">
      <Form onSubmit={() => task.run(save)}>
        <Editor field={RULE} value={rule} onChange={setRule} />
        <Outcome task={task} />
        <div class="inline spread">
          <Submit task={task}>Save</Submit>
          <button type="button" onClick={onDone}>
            Cancel
          </button>
          {stored && (
            <button type="button" onClick={() => task.run(() => remove().then(onDone))}>
              Delete
            </button>
          )}
        </div>
      </Form>
    </div>
  );
}

export function RulesPage(): VNode {
  const { value: rules = [], task, reload } = useResource<(Rule & { stopped: boolean })[]>("/rules");
  const [editing, setEditing] = useState<Pick<FormProps, "first" | "stored">>();
  const values = useStore(state);
  const onDone = (): void => {
    setEditing(undefined);
    reload();
  };
  if (editing) return <RuleForm {...editing} taken={rules.map(({ id }) => id)} onDone={onDone} />;
  return (
    <>
      <Outcome task={task} />
      {rules.map((rule) => (
        <div key={rule.id} class="card lead">
          <span class="name">{rule.name || rule.id}</span>
          {(rule.stopped || !rule.enabled) && (
            <span class="badge">{rule.stopped ? "Stopped: see the log" : "Off"}</span>
          )}
          <button
            aria-label={`Edit ${rule.name || rule.id}`}
            onClick={() => setEditing({ first: rule, stored: rule.id })}
          >
            Edit
          </button>
        </div>
      ))}
      <button class="primary" onClick={() => setEditing({ first: blank(RULE) })}>
        New rule
      </button>
      {"relay" in values && "power" in values && (
        <Fold title="Examples">
          {EXAMPLES.map((example) => (
            <button key={example.id} onClick={() => setEditing({ first: parse(RULE, example, "rule") })}>
              {example.name}
            </button>
          ))}
        </Fold>
      )}
      <Fold title="Export and import">
        <RuleFiles onChange={reload} />
      </Fold>
    </>
  );
}
