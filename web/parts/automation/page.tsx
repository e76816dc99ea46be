import type { VNode } from "preact";
import standby from "../../../examples/rules/standby-cut-off.json";
import washer from "../../../examples/rules/washer-finished.json";
import mornings from "../../../examples/rules/weekday-mornings.json";
import { parse } from "../../../modules/core/data/schema.js";
import { RULE, type Action, type Rule } from "../../../modules/features/automation/rules/rule-schema.js";
import { state } from "../../device/connection.js";
import { useStore } from "../../store.js";
import { Outcome } from "../../ui/form.js";
import { Fold } from "../../ui/layout.js";
import { useResource } from "../../ui/resource.js";
import { useTask } from "../../ui/task.js";
import { changeRules, complain, loadRules, RuleSwitch, Runs, useRules, type Listed } from "./book.js";
import { blank } from "./editor.js";
import { RuleFiles } from "./files.js";
import { draft, RuleForm } from "./rule-form.js";
import { subjectsFor } from "./subjects.js";
import { summaryOf } from "./summary.js";

const EXAMPLES = [washer, standby, mornings];

/** A web request reaches a phone with no broker. */
function forPeople(action: Action): Action {
  return action.type === "mqtt" ? ({ type: "http", url: "", text: action.text } as Action) : action;
}

/** Those whose entities this device has, less the actions that it would refuse. */
function examplesFor(lacking: readonly string[]): Rule[] {
  const fits = (item: Rule["when"] | Rule["if" | "then"][number]): boolean =>
    !("entity" in item) || subjectsFor(item.type).some(({ path }) => path === item.entity);
  return EXAMPLES.map((example) => parse(RULE, example, "rule"))
    .map((rule) => ({
      ...rule,
      then: rule.then.filter(({ type }) => !lacking.includes(type)).map(forPeople),
    }))
    .filter((rule) => [rule.when, ...rule.if, ...rule.then].every(fits));
}

function RuleCard({ rule }: { rule: Listed }): VNode {
  const task = useTask();
  const summary = summaryOf(rule);
  const name = rule.name || summary;
  const run = (): Promise<string> => changeRules("POST", `/run?id=${rule.id}`).then(() => "Started.");
  return (
    <section class="card rule" aria-label={name}>
      <div class="spread">
        <div>
          <b>{name}</b>
          {rule.name && <p>{summary}</p>}
          <Runs rule={rule} />
        </div>
        <RuleSwitch rule={rule} name={name} />
      </div>
      <div class="inline">
        <button class="quiet" aria-label={`Edit ${name}`} onClick={() => draft.set({ ...rule })}>
          Edit
        </button>
        <button class="quiet" onClick={() => task.run(run)}>
          Run now
        </button>
      </div>
      <Outcome task={task} />
    </section>
  );
}

export function RulesPage(): VNode | null {
  const rules = useRules();
  const editing = useStore(draft);
  const profile = useResource<{ buzzer?: object; uart?: object }>("/profile").value;
  if (!rules || !profile) return null;
  const has = { tone: profile.buzzer, uart: profile.uart, button: "button" in state.value };
  const lacking = Object.entries(has).flatMap(([type, there]) => (there ? [] : [type]));
  if (editing) return <RuleForm rule={editing} lacking={lacking} />;

  const examples = examplesFor(lacking).map((example) => (
    <button key={example.id} class="example" onClick={() => draft.set({ ...example, id: undefined })}>
      {example.name}
      <small>{summaryOf(example)}</small>
    </button>
  ));
  const start = (): void =>
    draft.set({
      when: { type: "time", at: "07:00" },
      if: [],
      then: [blank(RULE.fields.then.of.variants[0])],
      // So that a wait counts from the latest trigger, as people expect of "off after 30 minutes".
      mode: "restart",
    });
  return (
    <div class="stack narrow">
      {rules.length === 0 && (
        <p class="card">
          A rule makes the device act by itself: when something happens, it switches, waits or tells you. For
          times of day, <a href="#/schedules">Schedules</a> is quicker.
        </p>
      )}
      {rules.map((rule) => (
        <RuleCard key={rule.id} rule={rule} />
      ))}
      <button class="primary" onClick={start}>
        New rule
      </button>
      {examples.length > 0 &&
        (rules.length > 0 ? (
          <Fold title="Examples">{examples}</Fold>
        ) : (
          <>
            <h3>Or start from an example</h3>
            {examples}
          </>
        ))}
      {/* With no key it is taken for the examples' fold when the first rule arrives, and loses its outcome. */}
      <Fold key="files" title="Export and import">
        <RuleFiles taken={rules.map(({ id }) => id)} onChange={() => loadRules().catch(complain)} />
      </Fold>
    </div>
  );
}
