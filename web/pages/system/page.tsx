import type { VNode } from "preact";
import { expectRestart } from "../../device/connection.js";
import { send } from "../../device/http.js";
import { useInfo } from "../../device/info.js";
import { forgetLogin, loginNeeded } from "../../device/login.js";
import { ConfirmButton } from "../../ui/confirm.js";
import { Outcome } from "../../ui/form.js";
import { Fold } from "../../ui/layout.js";
import { useTask } from "../../ui/task.js";
import { About } from "./about.js";
import { Backup, Restore } from "./backup.js";
import { ChangeBoard } from "./board.js";
import { Update } from "./update.js";

async function restart(): Promise<void> {
  await send("POST", "/state", { restart: true });
  expectRestart();
}

async function reset(): Promise<void> {
  await send("POST", "/reset");
  forgetLogin();
  expectRestart("The device was reset. Join its own Wi-Fi network to set it up again.");
}

function signOut(): void {
  forgetLogin();
  loginNeeded.set(true);
}

export function SystemPage(): VNode {
  const { passwordSet } = useInfo();
  const task = useTask();
  return (
    <div class="columns">
      <About />
      <div class="stack">
        <Fold title="Update">
          <Update />
        </Fold>
        <Fold title="Backup and restore">
          <Backup />
          <hr />
          <Restore />
        </Fold>
        <Fold title="Board">
          <ChangeBoard />
        </Fold>
        <div class="actions">
          <ConfirmButton
            label="Restart"
            question="Restart the device?"
            consequence="It will be away for a few seconds. A relay stays as it is."
            onConfirm={() => task.run(restart)}
          />
          <ConfirmButton
            label="Factory reset"
            question="Erase all settings and rules?"
            consequence="The device forgets its rules, its activity, its costs and its settings, with the Wi-Fi, broker and password, and must be set up again. It keeps its board, calibration and energy total. A backup holds the settings and the rules."
            danger
            onConfirm={() => task.run(reset)}
          />
        </div>
        <Outcome task={task} />
        {passwordSet && <button onClick={signOut}>Sign out</button>}
      </div>
    </div>
  );
}
