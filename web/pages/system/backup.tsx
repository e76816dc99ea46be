import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { expectRestart } from "../../device/connection.js";
import { request } from "../../device/http.js";
import { refreshInfo, useInfo } from "../../device/info.js";
import { PARTS } from "../../parts.js";
import { download } from "../../ui/download.js";
import { Checkbox, FileField } from "../../ui/fields.js";
import { Form, Outcome, Submit } from "../../ui/form.js";
import { useTask } from "../../ui/task.js";

export function Backup(): VNode {
  const { hostname, passwordSet } = useInfo();
  const [withSecrets, setWithSecrets] = useState(false);
  const task = useTask();
  const path = passwordSet && withSecrets ? "/backup?secrets=1" : "/backup";

  return (
    <Form onSubmit={() => task.run(() => download(path, `${hostname}-backup.json`))}>
      {passwordSet ? (
        <Checkbox
          label="Include secrets"
          help="Anyone with the file can then read your Wi-Fi and broker passwords."
          value={withSecrets}
          onChange={setWithSecrets}
        />
      ) : (
        <small>The backup holds no secrets. With a device password set, it can.</small>
      )}
      {PARTS.map(({ backupNote }) => backupNote && <small key={backupNote}>{backupNote}</small>)}
      <Outcome task={task} />
      <Submit task={task}>Download a backup</Submit>
    </Form>
  );
}

export function Restore(): VNode {
  const [file, setFile] = useState<File>();
  const task = useTask();

  async function restore(): Promise<string> {
    // As bytes: the device reads whichever encoding an editor saved it in.
    const answer = await request("POST", "/restore", { body: file });
    if ((JSON.parse(answer) as { restarting: boolean }).restarting) expectRestart();
    else refreshInfo().catch(() => {});
    return "Restored.";
  }

  return (
    <Form onSubmit={() => task.run(restore)}>
      <FileField label="Backup file" onChange={setFile} />
      <Outcome task={task} />
      <Submit task={task}>Restore</Submit>
    </Form>
  );
}
