/** Runs the chip's TLS socket through one plan, over a TCP socket that the test holds. */
import { TlsSocket } from "../../../modules/platform/esp32/tls/socket.js";
import type { TcpCallbacks, TcpSocket } from "../../../modules/platform/network.js";
import { plainByte, type Heard, type Outcome, type Plan, type Question } from "../tls/plan.js";
import { atMost, ok } from "./assert.js";
import { ask, call, heap, stressCollector } from "./host.js";
import { fireTimers, timersPending } from "./tls-timer.js";

/** The least that the chip's sockets give. */
const WINDOW = 1440;

const tell = <Result>(question: Question): Result => ask<Result>(question);

class RelayedTcp implements TcpSocket {
  callbacks: TcpCallbacks | undefined;
  #waiting: number[] = [];
  #window = 0;

  read(count: number): ArrayBuffer {
    atMost(count, this.#waiting.length, "what is read");
    return Uint8Array.from(this.#waiting.splice(0, count)).buffer;
  }

  write(bytes: Uint8Array): number {
    atMost(bytes.length, this.#window, "what is written");
    tell({ write: [...bytes] });
    return (this.#window -= bytes.length);
  }

  close(): void {
    this.callbacks = undefined;
  }

  turn(): void {
    if (this.#window < WINDOW) return this.callbacks?.onWritable((this.#window = WINDOW));
    const { bytes, ended } = tell<Heard>({ listen: true });
    this.#waiting = this.#waiting.concat(bytes);
    if (bytes.length > 0) this.callbacks?.onReadable(this.#waiting.length);
    else if (ended && this.#waiting.length === 0) this.callbacks?.onError();
  }
}

const plan = tell<Plan>({ plan: true });
const outcome: Outcome = { result: "", received: 0, peakBytes: 0, idleBytes: 0 };
const tcp = new RelayedTcp();
let sent = 0;
let connected = false;

call("host_set_date", plan.epochMs / 1000);
if (plan.free) heap.leave(plan.free);
heap.fail(plan.failAllocation ?? 0);
if (plan.closeInStep) call("host_hold_job", plan.closeInStep);
stressCollector(plan.stress === true);

function end(result: string): void {
  ok(!outcome.result, `"${result}" is the only end, after "${outcome.result}"`);
  outcome.result = result;
}

const socket: TlsSocket = new TlsSocket({
  host: plan.host,
  ca: plan.ca,
  open: (callbacks) => Object.assign(tcp, { callbacks }),
  onFailure: end,
  client: {
    onWritable(window) {
      if (!connected && plan.freeLater) heap.leave(plan.freeLater);
      connected = true;
      const count = Math.min(window, plan.send - sent);
      if (count > 0) socket.write(Uint8Array.from({ length: count }, () => plainByte(sent++)));
    },
    onReadable(count) {
      // In two parts, as the MQTT client reads a header first.
      for (const part of count > 1 ? [1, count - 1] : [1])
        for (const byte of new Uint8Array(socket.read(part)!))
          ok(byte === plainByte(outcome.received++), "the plain bytes are right");
    },
    onError: () => end("ended"),
  },
});

while (!outcome.result) {
  if (connected && sent === plan.send && outcome.received === plan.expect) end("connected");
  else if (call<boolean>("host_job_is_held") && timersPending()) end("closed");
  else {
    tcp.turn();
    fireTimers();
  }
}
stressCollector(false);
// The SDK's MQTT client hears of a failure a turn later, and may ping from a timer before that.
if (connected && !tcp.callbacks) ok(!socket.write(Uint8Array.of(0xc0, 0)), "a failed socket has no window");
outcome.idleBytes = heap.used();
socket.close();
ok(!tcp.callbacks && !timersPending(), "the socket and its timer are gone");
call("host_hold_job", 0);
// The worker ends in its own time. If it does not, or leaves a block behind, the test gives up.
while (heap.used() > 0) tell({ listen: true });
outcome.peakBytes = heap.peak();
tell({ outcome });
