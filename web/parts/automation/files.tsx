import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Rule } from "../../../modules/features/automation/rules/rule-schema.js";
import { send } from "../../device/http.js";
import { useInfo } from "../../device/info.js";
import { ConfirmDialog } from "../../ui/confirm.js";
import { download } from "../../ui/download.js";
import { FileField } from "../../ui/fields.js";
import { Form, Outcome, Submit } from "../../ui/form.js";
import { useTask } from "../../ui/task.js";
import { readRulesFile, rewordForRule } from "./typed-rule.js";

export function RuleFiles({ taken, onChange }: { taken: readonly string[]; onChange: () => void }): VNode {
  const [held, setHeld] = useState<Rule[]>();
  const { hostname } = useInfo();
  const [file, setFile] = useState<File>();
  const task = useTask();

  const replacedBy = (rules: Rule[]): string[] => taken.filter((id) => rules.some((rule) => rule.id === id));

  async function read(): Promise<string | void> {
    const rules = readRulesFile(new Uint8Array(await file!.arrayBuffer()));
    return replacedBy(rules).length > 0 ? setHeld(rules) : upload(rules);
  }

  async function upload(rules: Rule[]): Promise<string> {
    for (const [index, rule] of rules.entries())
      await send("POST", "/rules", rule).catch(({ message }: Error) => {
        onChange();
        throw new Error(`${index} imported. Then ${rule.id} was refused: ${rewordForRule(message, rule)}`);
      });
    onChange();
    return `${rules.length} imported.`;
  }

  return (
    <Form onSubmit={() => task.run(read)}>
      <button type="button" onClick={() => task.run(() => download("/rules", `${hostname}-rules.json`))}>
        Export all
      </button>
      <FileField label="Rules file" onChange={setFile} />
      <Outcome task={task} />
      <Submit task={task}>Import</Submit>
      {held && (
        <ConfirmDialog
          label="Replace"
          question="Replace rules?"
          consequence={`The file has rules with the same ids as yours: ${replacedBy(held).join(", ")}.`}
          danger
          onConfirm={() => task.run(() => upload(held))}
          onClose={() => setHeld(undefined)}
        />
      )}
    </Form>
  );
}
