export interface VirtualTimer {
  due: number;
  readonly repeat: number;
  readonly callback: () => void;
  /** Not `owner`: the firmware keeps its own data on its timers, under that name among others. */
  readonly setBy: object | undefined;
}

/** The board's time, in milliseconds. It moves only when it is advanced. */
export class VirtualClock {
  now = 0;
  stalled = false;
  /** In the order in which they are due. */
  #timers: VirtualTimer[] = [];

  set(callback: () => void, delay: number, repeat = 0, setBy?: object): VirtualTimer {
    const timer = { due: this.now + delay, repeat, callback, setBy };
    this.#insert(timer);
    return timer;
  }

  clear(timer: object | undefined): void {
    const index = this.#timers.indexOf(timer as VirtualTimer);
    if (index >= 0) this.#timers.splice(index, 1);
  }

  clearOwnedBy(owner: object): void {
    this.#timers = this.#timers.filter((timer) => timer.setBy !== owner);
  }

  /**
   * Time passes for all but the firmware, as in a long turn such as a TLS handshake. As in the SDK, each of
   * its repeating timers then runs once for every time that it missed.
   */
  stall(ms: number): void {
    const { stalled } = this;
    this.stalled = true;
    this.advance(ms);
    this.stalled = stalled;
  }

  /** A stall in a timer's callback can carry the time past `ms`. */
  advance(ms: number): void {
    const end = this.now + ms;
    for (let timer; (timer = this.#takeDue(end));) {
      this.now = Math.max(this.now, timer.due);
      if (timer.repeat > 0) {
        timer.due += timer.repeat;
        this.#insert(timer);
      }
      timer.callback();
    }
    this.now = Math.max(this.now, end);
  }

  #takeDue(end: number): VirtualTimer | undefined {
    const timers = this.#timers;
    const index = this.stalled ? timers.findIndex(({ setBy }) => !setBy) : 0;
    const timer = timers[index];
    if (!timer || timer.due > end) return undefined;
    return index === 0 ? timers.shift() : timers.splice(index, 1)[0];
  }

  #insert(timer: VirtualTimer): void {
    const timers = this.#timers;
    let index = timers.length;
    for (; index > 0 && timers[index - 1]!.due > timer.due; index--) timers[index] = timers[index - 1]!;
    timers[index] = timer;
  }
}
