import type { VNode } from "preact";
import standby from "../../../examples/rules/standby-cut-off.json";
import washer from "../../../examples/rules/washer-finished.json";
import mornings from "../../../examples/rules/weekday-mornings.json";
import { RULE, type Rule } from "../../../modules/features/automation/rules/rule-schema.js";
import { isObject } from "../../../modules/core/data/json.js";
import { parse } from "../../../modules/core/data/schema.js";
import { entities, state } from "../../device/connection.js";
import { send } from "../../device/http.js";
import { Store, useStore } from "../../store.js";
import { ConfirmButton } from "../../ui/confirm.js";
import { Form, Outcome, Submit } from "../../ui/form.js";
import { Fold } from "../../ui/layout.js";
import { useResource } from "../../ui/resource.js";
import { useTask } from "../../ui/task.js";
import { blank, Editor } from "./editor.js";
import { RuleFiles } from "./files.js";
import { readRule, rewordForRule } from "./typed-rule.js";

const EXAMPLES = [washer, standby, mornings];

interface Draft {
  readonly rule: unknown;
  /** The id under which it is stored, if it is. */
  readonly stored?: string;
}

/** Outside the page, so that it outlasts a visit to another. */
const draft = new Store<Draft | undefined>(undefined);

interface FormProps extends Draft {
  readonly taken: readonly string[];
  readonly onDone: () => void;
}

function isNumeric(path: string): boolean {
  const [id = "", part = ""] = path.split(".");
  const value = state.value[id];
  const { kind, unit } = entities.value.find((entity) => entity.id === id) ?? {};
  return (
    typeof (isObject(value) ? value[part] : value) === "number" || kind === "number" || unit !== undefined
  );
}

/** The device refuses a beep that it cannot make. */
function fitted(example: Rule, hasBuzzer: boolean): Rule {
  return { ...example, then: example.then.filter(({ type }) => hasBuzzer || type !== "tone") };
}

function RuleForm({ rule, stored, taken, onDone }: FormProps): VNode {
  const task = useTask();
  const remove = (): Promise<unknown> => send("DELETE", `/rules?id=${stored}`);
  const save = async (): Promise<void> => {
    const id = parse(RULE.fields.id, (rule as Rule).id, "rule.id");
    if (id !== stored && taken.includes(id)) throw new Error(`Id: another rule has “${id}”. Choose another.`);
    await send("POST", "/rules", readRule(rule, isNumeric));
    if (stored && id !== stored) await remove();
    onDone();
  };
  const explain = ({ message }: Error): never => {
    throw new Error(rewordForRule(message, rule));
  };
  return (
    <div class="card">
      <Form onSubmit={() => task.run(() => save().catch(explain))}>
        <Editor field={RULE} value={rule} onChange={(next) => draft.set({ rule: next, stored })} />
        <Outcome task={task} />
        <div class="inline spread">
          <Submit task={task}>Save</Submit>
          <button type="button" onClick={onDone}>
            Cancel
          </button>
          {stored && (
            <ConfirmButton
              label="Delete"
              question={`Delete the rule “${stored}”?`}
              consequence="This cannot be undone. To pause it instead, untick Enabled."
              danger
              onConfirm={() => task.run(() => remove().then(onDone))}
            />
          )}
        </div>
      </Form>
    </div>
  );
}

export function RulesPage(): VNode {
  const { value: rules = [], task, reload } = useResource<(Rule & { stopped: boolean })[]>("/rules");
  const editing = useStore(draft);
  const taken = rules.map(({ id }) => id);
  const values = useStore(state);
  const hasBuzzer = useResource<{ buzzer?: object }>("/profile").value?.buzzer !== undefined;
  const onDone = (): void => {
    draft.set(undefined);
    reload();
  };
  if (editing) return <RuleForm {...editing} taken={taken} onDone={onDone} />;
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
            onClick={() => draft.set({ rule, stored: rule.id })}
          >
            Edit
          </button>
        </div>
      ))}
      <button class="primary" onClick={() => draft.set({ rule: blank(RULE) })}>
        New rule
      </button>
      {"relay" in values && "power" in values && (
        <Fold title="Examples">
          {EXAMPLES.map((example) => (
            <button
              key={example.id}
              onClick={() => draft.set({ rule: fitted(parse(RULE, example, "rule"), hasBuzzer) })}
            >
              {example.name}
            </button>
          ))}
        </Fold>
      )}
      <Fold title="Export and import">
        <RuleFiles taken={taken} onChange={reload} />
      </Fold>
    </>
  );
}
