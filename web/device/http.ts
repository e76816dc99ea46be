/** Requests to the device. */
import { authorization, forgetLogin, loginNeeded, takeChallenge } from "./login.js";

const TIMEOUT_MS = 20_000;
/** Unsigned, signed, and signed again for a nonce that went stale. */
const MAX_ATTEMPTS = 3;

export const NO_ANSWER = "The device did not answer.";

export class DeviceError extends Error {
  /** 0 when there was no answer. */
  readonly status: number;
  /** The device asked for the same request again. */
  retry = false;

  constructor(message: string, status = 0) {
    super(message);
    this.status = status;
  }
}

export function refusal(status: number, body: string): DeviceError {
  let message: unknown;
  try {
    message = (JSON.parse(body) as { error?: unknown }).error;
  } catch {
    // A proxy's error page.
  }
  return new DeviceError(typeof message === "string" ? message : `The device answered ${status}.`, status);
}

let queue: Promise<unknown> = Promise.resolve();

/** One request at a time: the device has few connections, and nonce counts must arrive in order. */
export function inTurn<T>(job: () => Promise<T>): Promise<T> {
  const result = queue.then(job);
  queue = result.catch(() => {});
  return result;
}

interface Options {
  readonly body?: string | Blob;
  readonly timeoutMs?: number;
}

async function fetchOnce(method: string, path: string, options: Options): Promise<[Response, string]> {
  const signature = authorization(method, path);
  const aborter = new AbortController();
  const timer = setTimeout(() => aborter.abort(), options.timeoutMs ?? TIMEOUT_MS);
  try {
    const response = await fetch(path, {
      method,
      body: options.body,
      headers: signature ? { Authorization: signature } : {},
      // Keeps the browser's own login prompt away.
      credentials: "omit",
      cache: "no-store",
      signal: aborter.signal,
    });
    return [response, await response.text()];
  } catch {
    throw new DeviceError(NO_ANSWER);
  } finally {
    clearTimeout(timer);
  }
}

/** For a job that already has its turn. */
export async function requestNow(method: string, path: string, options: Options = {}): Promise<string> {
  for (let attempt = 1; ; attempt++) {
    const [{ ok, status, headers }, text] = await fetchOnce(method, path, options);
    if (ok) return text;
    if (status === 401) {
      if (takeChallenge(headers.get("WWW-Authenticate") ?? "") && attempt < MAX_ATTEMPTS) continue;
      forgetLogin();
      loginNeeded.set(true);
    }
    throw refusal(status, text);
  }
}

export function request(method: string, path: string, options?: Options): Promise<string> {
  return inTurn(() => requestNow(method, path, options));
}

export async function get<T>(path: string, timeoutMs?: number): Promise<T> {
  return JSON.parse(await request("GET", path, { timeoutMs })) as T;
}

export async function send<T>(method: string, path: string, value: unknown = {}): Promise<T> {
  return JSON.parse(await request(method, path, { body: JSON.stringify(value) })) as T;
}
