import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { boardName, isGeneric } from "../device/boards.js";
import { request } from "../device/http.js";
import { useInfo } from "../device/info.js";
import type { Board, BoardChange } from "../device/types.js";
import { ConfirmDialog } from "../ui/confirm.js";
import { Choice, TextField } from "../ui/fields.js";
import { Form, Outcome, Submit } from "../ui/form.js";
import { useResource } from "../ui/resource.js";
import { useTask } from "../ui/task.js";

const NO_BOARD = "bare";
/** No profile has an empty id. */
const PASTED = "";

interface Props {
  readonly action: string;
  /** A board that was chosen but is not running yet. */
  readonly current?: Board;
  readonly onChanged: (change: BoardChange) => void;
}

export function BoardForm(props: Props): VNode {
  const running = useInfo().profile;
  const profile = props.current ?? running;
  const boards = useResource<Board[]>("/profiles");
  const [chosen, setChosen] = useState(profile.id === NO_BOARD ? undefined : profile.id);
  const [pasted, setPasted] = useState("");
  const [asking, setAsking] = useState(false);
  const task = useTask();
  const builtIn = (boards.value ?? []).filter(({ id }) => id !== NO_BOARD);
  const isOwn = !builtIn.some(({ id }) => id === profile.id) && profile.id !== NO_BOARD;

  async function save(): Promise<void> {
    // The device knows only built-in profiles by their id.
    if (isOwn && chosen === profile.id) return props.onChanged({ profile, restarting: false, warnings: [] });
    const body = chosen === PASTED ? pasted : JSON.stringify(chosen);
    const answer = await request("PUT", "/profile", { body }).catch((error: Error) => {
      // What follows the subject is a place in the pasted text.
      throw new Error(error.message.replace(/^(?:profile|template|body)(?:\.|: )/, "Profile: "));
    });
    props.onChanged(JSON.parse(answer) as BoardChange);
  }

  if (!boards.value)
    return (
      <>
        <Outcome task={boards.task} busy="Loading…" />
        {boards.task.error && <button onClick={boards.reload}>Try again</button>}
      </>
    );
  const choice = (board: Board): VNode => (
    <Choice key={board.id} group="board" checked={chosen === board.id} onChoose={() => setChosen(board.id)}>
      <span class="name">{boardName(board)}</span>
    </Choice>
  );
  const products = builtIn.filter((board) => !isGeneric(board));
  const losesOwn = isOwn && chosen !== profile.id && !props.current;
  return (
    <Form onSubmit={() => (losesOwn ? setAsking(true) : task.run(save))}>
      <div class="stack boards" role="radiogroup" aria-label="Board">
        <div class="choices">
          {isOwn && choice(profile)}
          {choice({ id: PASTED, name: "Paste a profile or a Tasmota template…" })}
        </div>
        {chosen === PASTED && (
          <TextField label="Profile" multiline required value={pasted} onChange={setPasted} />
        )}
        {chosen === PASTED && <Outcome task={task} />}
        {products.length > 0 && <div class="choices">{products.map(choice)}</div>}
        <small>
          The boards below are examples, for the virtual device and for boards of your own making.
        </small>
        <div class="choices">{builtIn.filter(isGeneric).map(choice)}</div>
        {chosen !== PASTED && <Outcome task={task} />}
        <Submit task={task}>{props.action}</Submit>
      </div>
      {asking && (
        <ConfirmDialog
          label="Replace it"
          question={`Replace “${profile.name}”?`}
          consequence="It is not built in, so the device keeps no copy of it. You can download it first, under System."
          danger
          onConfirm={() => task.run(save)}
          onClose={() => setAsking(false)}
        />
      )}
    </Form>
  );
}
