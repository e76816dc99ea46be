import { call } from "./host.js";

export function ok(condition: unknown, claim: string): asserts condition {
  if (!condition) throw new Error(`not so: ${claim}`);
}

/** By their JSON. */
export function equal<T>(actual: T, expected: T, what = "the value"): void {
  const [is, wanted] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (is !== wanted) throw new Error(`${what} is ${is}, not ${wanted}`);
}

export function atMost(actual: number, most: number, what: string): void {
  if (!(actual <= most)) throw new Error(`${what} is ${actual}, above ${most}`);
}

export function sameBytes(actual: ArrayBuffer | Uint8Array, expected: Uint8Array): void {
  ok(call("host_equal", actual, expected), `${actual.byteLength} bytes are the ${expected.length} expected`);
}

export function throws(action: () => unknown, message: string): void {
  try {
    action();
  } catch (error) {
    return ok(String(error).includes(message), `"${String(error)}" says "${message}"`);
  }
  throw new Error(`nothing threw "${message}"`);
}
