import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { boardName, chooseBoard } from "../device/boards.js";
import { useInfo } from "../device/info.js";
import type { Board, BoardChange } from "../device/types.js";
import { ConfirmDialog } from "../ui/confirm.js";
import { Choice, TextField } from "../ui/fields.js";
import { Form, Outcome, Submit } from "../ui/form.js";
import { useResource } from "../ui/resource.js";
import { useTask } from "../ui/task.js";
import { BoardList } from "./board-list.js";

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
  const [search, setSearch] = useState("");
  const [asking, setAsking] = useState(false);
  const task = useTask();
  const builtIn = (boards.value ?? []).filter(({ id }) => id !== NO_BOARD);
  const isOwn = !builtIn.some(({ id }) => id === profile.id) && profile.id !== NO_BOARD;

  async function save(): Promise<void> {
    // The device knows only built-in profiles by their id.
    if (isOwn && chosen === profile.id) return props.onChanged({ profile, restarting: false, warnings: [] });
    // It is often longer than the device takes, and would be refused for that.
    if (chosen === PASTED && /^ *(esphome|esp32|esp8266|substitutions|packages) *:/m.test(pasted))
      throw new Error(
        "Profile: this is ESPHome YAML. Run “wattlet profile import FILE.yaml” on a computer, and paste what it prints.",
      );
    // An editor's indents can take a large board past what the device accepts.
    const text = pasted.replace(/^[ \t]+/gm, "");
    props.onChanged(await chooseBoard(chosen === PASTED ? text : JSON.stringify(chosen)));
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
  const losesOwn = isOwn && chosen !== profile.id && !props.current;
  return (
    <>
      {/* Outside the form, so that Enter does not choose a board. */}
      <TextField label="Search by maker or name" value={search} onChange={setSearch} />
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
          <BoardList boards={builtIn} search={search} choice={choice} />
          <div class="stack in-sight">
            {chosen !== PASTED && <Outcome task={task} />}
            <Submit task={task}>{props.action}</Submit>
          </div>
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
    </>
  );
}
