import { DeviceError, inTurn, refusal, requestNow } from "./http.js";
import { authorization, dropNonce } from "./login.js";

const STALL_MS = 60_000;

/** With XMLHttpRequest, since fetch reports no progress. */
export function upload(path: string, file: Blob, onProgress: (share: number) => void): Promise<void> {
  return inTurn(async () => {
    // A 401 here would bring up the browser's own login prompt, so start with a fresh nonce that works.
    dropNonce();
    await requestNow("GET", "/info");
    const xhr = new XMLHttpRequest();
    xhr.open("POST", path);
    const signature = authorization("POST", path);
    if (signature) xhr.setRequestHeader("Authorization", signature);
    let watchdog = setTimeout(() => xhr.abort(), STALL_MS);
    xhr.upload.onprogress = ({ loaded }) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => xhr.abort(), STALL_MS);
      onProgress(loaded / file.size);
    };
    await new Promise((resolve) => {
      xhr.onloadend = resolve;
      xhr.send(file);
    });
    clearTimeout(watchdog);
    if (xhr.status === 0) throw new DeviceError("The connection broke during the upload. Try again.");
    if (xhr.status === 200) return;
    const retry = xhr.status === 503 && xhr.getResponseHeader("Retry-After") !== null;
    throw Object.assign(refusal(xhr.status, xhr.responseText), { retry });
  });
}
