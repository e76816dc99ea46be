/** Stands in for the SDK's `timer`. The guest says when the time is up. */

const pending = new Set<() => void>();

export function fireTimers(): void {
  for (const callback of [...pending]) if (pending.delete(callback)) callback();
}

export const timersPending = (): boolean => pending.size > 0;

export default {
  set(callback: () => void): object {
    pending.add(callback);
    return callback;
  },
  clear: (timer: () => void): void => void pending.delete(timer),
};
