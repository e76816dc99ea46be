import { createSocket } from "node:dgram";
import { once, type EventEmitter } from "node:events";
import { createServer } from "node:net";

/** Below the ports that Linux, macOS and Windows hand out by themselves, to a listener on 0 or to a client. */
const [FIRST, COUNT] = [20_000, 12_000];

function listens(socket: EventEmitter): Promise<boolean> {
  return once(socket, "listening").then(
    () => true,
    () => false,
  );
}

/**
 * A TCP port for a program that cannot listen on 0, or at which nothing is to listen. It stays this process's
 * even while it is closed, as the UDP port of the same number is held as a lock.
 */
export async function reservePort(): Promise<number> {
  for (let tried = 0; tried < COUNT; tried++) {
    const port = FIRST + ((process.pid + tried) % COUNT);
    const lock = createSocket("udp4").bind(port, "127.0.0.1").unref();
    if (await listens(lock)) {
      const server = createServer().listen(port, "127.0.0.1");
      if (await listens(server)) return once(server.close(), "close").then(() => port);
    }
    lock.close();
  }
  throw new Error(`no port is free from ${FIRST} on`);
}
