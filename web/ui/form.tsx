import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Task } from "./task.js";
import { WITHIN } from "./wording.js";

/** The input whose label an error starts with, as in "Then 1 › Entity: fill this in". */
function inputNamedBy(error: string, form: Element | null | undefined): HTMLElement | null | undefined {
  const names = error.split(": ")[0]!.split(WITHIN);
  const find = (
    within: Element | null | undefined,
    tag: string,
    name: string | undefined,
  ): Element | undefined =>
    [...(within?.querySelectorAll(tag) ?? [])].find(
      (each) => each.textContent?.split(" (")[0] === name?.split(" (")[0],
    );
  const group = names.length > 1 ? find(form, "legend", names[0])?.parentElement : form;
  return (find(group, "label", names.pop()) as HTMLLabelElement | undefined)?.control;
}

export function Form(props: { onSubmit: () => void; children: ComponentChildren }): VNode {
  return (
    <form
      class="stack"
      onSubmit={(event) => {
        event.preventDefault();
        props.onSubmit();
      }}
    >
      {props.children}
    </form>
  );
}

/** Never `disabled`, which would take the keyboard's focus away; a busy task ignores it. */
export function Submit({ task, children }: { task: Task; children: ComponentChildren }): VNode {
  return (
    <button class="primary" aria-disabled={task.busy}>
      {children}
    </button>
  );
}

/** The status region is always there, since screen readers announce only changes to one. */
export function Outcome({ task, busy }: { task: Task; busy?: string }): VNode {
  const status = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const input = task.error ? inputNamedBy(task.error, status.current?.parentElement) : undefined;
    input?.setAttribute("aria-invalid", "true");
    return () => input?.removeAttribute("aria-invalid");
  }, [task.error]);
  return (
    <>
      <div ref={status} role="status" class="outcome">
        {task.busy && busy && <p class="note busy">{busy}</p>}
        {task.result && <p class="note good">{task.result}</p>}
      </div>
      {task.error && (
        <p role="alert" class="note bad">
          {task.error}
        </p>
      )}
    </>
  );
}

export function Warnings({ texts }: { texts: readonly string[] }): VNode {
  return (
    <>
      {texts.map((text) => (
        <p key={text} role="alert" class="note warning">
          {text}
        </p>
      ))}
    </>
  );
}
