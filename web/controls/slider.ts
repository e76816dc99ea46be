import { useLayoutEffect, useState } from "preact/hooks";

/** How long a slider stays where it was let go, for the report to arrive. */
const SETTLE_MS = 1000;

type Moved = (event: { readonly currentTarget: HTMLInputElement }) => void;

interface SliderProps {
  readonly type: "range";
  readonly value: number;
  readonly onInput: Moved;
  readonly onChange: Moved;
  readonly onPointerUp: () => void;
  readonly onPointerCancel: () => void;
}

/** Shows what is reported, but never pulls the slider from under a finger: its command would be lost. */
export function useSlider(reported: number, send: (value: number) => void): SliderProps {
  const [drag, setDrag] = useState<{ value: number; ended: boolean }>();
  const arrived = drag?.value === reported;
  useLayoutEffect(() => {
    const timer = drag?.ended ? setTimeout(() => setDrag(undefined), arrived ? 0 : SETTLE_MS) : undefined;
    return () => clearTimeout(timer);
  }, [drag, arrived]);
  // There is no change event for a drag that ends where it began.
  const end = (): void => setDrag((now) => now && { ...now, ended: true });
  return {
    type: "range",
    value: drag?.value ?? reported,
    onInput: ({ currentTarget }) => setDrag({ value: currentTarget.valueAsNumber, ended: false }),
    onChange: ({ currentTarget }) => {
      send(currentTarget.valueAsNumber);
      end();
    },
    onPointerUp: end,
    onPointerCancel: end,
  };
}
