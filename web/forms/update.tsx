import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { DeviceError } from "../device/http.js";
import { refreshInfo, waitForInfo } from "../device/info.js";
import { upload } from "../device/upload.js";
import { FileField } from "../ui/fields.js";
import { Form, Outcome, Submit } from "../ui/form.js";
import { useTask } from "../ui/task.js";

const PRESS_LIMIT_MS = 120_000;
const HANDOVER_LIMIT_MS = 120_000;

const NEEDS_PASSWORD =
  "This device has no button to allow an update with. Set a password first, in Settings under Login.";

const PHASES = {
  checking: undefined,
  press:
    "Press the button on the device to allow this update: briefly, since holding it resets the device. That may also switch its relay.",
  sending: "Sending the firmware…",
  handover: "The file is good. The device restarts to take it; keep this page open…",
  resending: "Installing the firmware; keep this page open…",
};

interface Props {
  /** Says why the device is about to be away. */
  onAway: (note: string) => void;
  /** Shown while no update is under way. */
  children?: ComponentChildren;
}

export function UpdateForm({ onAway, children }: Props): VNode {
  const [file, setFile] = useState<File>();
  const [phase, setPhase] = useState<keyof typeof PHASES>("checking");
  const [share, setShare] = useState(0);
  const task = useTask();

  function send(next: "sending" | "resending"): Promise<void> {
    setShare(0);
    setPhase(next);
    return upload("/update", file!, setShare);
  }

  /** A device with one large slot only checks the file. Its recovery image then installs it. */
  async function resend(signal: AbortSignal): Promise<void> {
    setPhase("handover");
    onAway(PHASES.handover);
    if (!(await waitForInfo(({ recovery }) => !!recovery, HANDOVER_LIMIT_MS, signal)))
      throw new Error("The device's recovery image did not answer. The firmware is unchanged; try again.");
    onAway(PHASES.resending);
    await send("resending");
  }

  async function install(signal: AbortSignal): Promise<string> {
    setPhase("checking");
    const before = await refreshInfo();
    if (!before.updateAllowed) {
      if (before.hasButton === false) throw new Error(NEEDS_PASSWORD);
      setPhase("press");
      if (!(await waitForInfo(({ updateAllowed }) => updateAllowed, PRESS_LIMIT_MS, signal)))
        throw new Error("The button was not pressed. Try again, or set a password in the settings.");
    }
    await send("sending").catch((error: unknown) => {
      if (error instanceof DeviceError && error.retry) return resend(signal);
      throw new Error((error as Error).message.replace(/^image: /, "Firmware file: "), { cause: error });
    });
    onAway("The device is restarting into the new firmware…");
    return "The device took the update.";
  }

  return (
    <Form onSubmit={() => task.run(install)}>
      <FileField label="Firmware file" onChange={setFile} />
      <Outcome task={task} busy={PHASES[phase]} />
      {task.busy && phase.endsWith("sending") && <progress aria-label="Upload" value={share} />}
      <div role="status" class="outcome">
        {!task.busy && children}
      </div>
      <Submit task={task}>Install</Submit>
      {task.busy && phase === "press" && (
        <button type="button" onClick={task.cancel}>
          Cancel
        </button>
      )}
    </Form>
  );
}
