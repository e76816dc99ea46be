import type { VNode } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";

interface Question {
  readonly label: string;
  readonly question: string;
  readonly consequence: string;
  readonly danger?: boolean;
  readonly onConfirm: () => void;
}

/** Asks as soon as it appears. Captive-portal browsers do not show `confirm()`. */
export function ConfirmDialog(props: Question & { onClose?: () => void }): VNode {
  const { label, question, consequence, danger, onConfirm, onClose } = props;
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  const close = (): void => dialog.current?.close();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-labelledby={id} aria-describedby={`${id}-text`} onClose={onClose}>
      <div class="stack">
        <h3 id={id}>{question}</h3>
        <p id={`${id}-text`}>{consequence}</p>
        <div class="actions">
          <button type="button" onClick={close}>
            Cancel
          </button>
          <button
            type="button"
            class={danger ? "primary danger" : "primary"}
            onClick={() => {
              close();
              onConfirm();
            }}
          >
            {label}
          </button>
        </div>
      </div>
    </dialog>
  );
}

interface Props extends Question {
  /** Can hold the question back, when there is nothing valid to confirm. */
  readonly mayAsk?: () => boolean;
}

/** A button that asks first. */
export function ConfirmButton({ mayAsk, ...question }: Props): VNode {
  // Each press makes a new dialog.
  const [asked, setAsked] = useState(0);
  return (
    <>
      <button
        type="button"
        class={question.danger ? "danger" : ""}
        onClick={() => (mayAsk?.() ?? true) && setAsked(asked + 1)}
      >
        {question.label}
      </button>
      {asked > 0 && <ConfirmDialog key={asked} {...question} />}
    </>
  );
}
