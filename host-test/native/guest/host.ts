/** What a guest can ask of the program that it runs in. */

// By another name, as these are not xsc's.
const { native: find } = globalThis as unknown as {
  native: <Result>(name: string) => (...parameters: unknown[]) => Result;
};

/** Calls a C function of the program. */
export function call<Result = void>(name: string, ...parameters: unknown[]): Result {
  return find<Result>(name)(...parameters);
}

/** Waits for the test's `answer`, on Node. */
export function ask<Result>(question: unknown): Result {
  return JSON.parse(call<string>("host_ask", `?${JSON.stringify(question)}`)) as Result;
}

/** Delivers one message of the XS task's queue, if there is one. `wait` is for one from another thread. */
export const turn = (wait = false): boolean => call("host_turn", wait);
/** With messages that do nothing. Returns how many had room. */
export const fillQueue = (): number => call("host_fill_queue");

export const collectGarbage = (): void => call("host_collect");
/** Collects at every allocation, which shows up a value or a pointer that C keeps across one. It is slow. */
export const stressCollector = (on: boolean): void => call("host_stress", on);

/** The system heap, in bytes. */
export const heap = {
  used: (): number => call("host_heap_used"),
  /** Since it was last asked for. */
  peak: (): number => call("host_heap_peak"),
  /** Sizes the heap so that this much is free now. */
  leave: (bytes: number): void => call("host_heap_leave", bytes),
  /** Fails the `nth` allocation from now, or none for 0. Returns what was left of the last such count. */
  fail: (nth: number): number => call("host_heap_fail", nth),
};

/** Runs the scenario that the program was started for, or without one tells their names. */
export function play(scenarios: Record<string, () => void>, around = (run: () => void): void => run()): void {
  const name = call<string>("host_argument");
  if (!name) return ask(Object.keys(scenarios));
  const scenario = scenarios[name];
  if (!scenario) throw new Error(`no scenario is named "${name}"`);
  around(scenario);
}
