import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { RULE } from "../../../modules/features/automation/rules/rule-schema.js";
import { parse } from "../../../modules/core/data/schema.js";
import { send } from "../../device/http.js";
import { useInfo } from "../../device/info.js";
import { download } from "../../ui/download.js";
import { FileField } from "../../ui/fields.js";
import { Form, Outcome, Submit } from "../../ui/form.js";
import { useTask } from "../../ui/task.js";

/** One rule or a list of them, in UTF-8 or UTF-16. */
async function readRules(file: File): Promise<{ id: string }[]> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding =
    bytes[0] === 0xfe || bytes[0] === 0
      ? "utf-16be"
      : bytes[0] === 0xff || bytes[1] === 0
        ? "utf-16le"
        : "utf-8";
  const given = [JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes))].flat() as {
    stopped?: boolean;
  }[];
  return given.map(({ stopped, ...rule }, index) => parse(RULE, rule, `rule ${index + 1}`));
}

export function RuleFiles({ onChange }: { onChange: () => void }): VNode {
  const { hostname } = useInfo();
  const [file, setFile] = useState<File>();
  const task = useTask();

  async function upload(): Promise<string> {
    const rules = await readRules(file!);
    for (const [index, rule] of rules.entries())
      await send("POST", "/rules", rule).catch(({ message }: Error) => {
        onChange();
        throw new Error(`${index} imported. Then ${rule.id} was refused: ${message}`);
      });
    onChange();
    return `${rules.length} imported.`;
  }

  return (
    <Form onSubmit={() => task.run(upload)}>
      <button type="button" onClick={() => task.run(() => download("/rules", `${hostname}-rules.json`))}>
        Export all
      </button>
      <FileField label="Rules file" onChange={setFile} />
      <Outcome task={task} />
      <Submit task={task}>Import</Submit>
    </Form>
  );
}
