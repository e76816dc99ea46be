import { Refusal } from "../data/errors.js";
import { quote } from "../data/text.js";
import { LIMITS } from "./limits.js";
import type { Request } from "./request.js";
import { failure, type Pending, type Reply, type Response, type Upload } from "./response.js";

/** A handler gets the router's context, so that route tables can be frozen and stay in flash. */
export interface Route<Context> {
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** `*` takes every path that no route has, with any method. */
  readonly path: string;
  /** Called when the head has arrived. */
  readonly start?: (context: Context, request: Request) => Reply;
  /** In place of `start`: called when the whole body has arrived. */
  readonly receive?: (context: Context, body: Uint8Array, request: Request) => Response | Pending;
}

export class Router<Context> {
  readonly #routes: readonly Route<Context>[];
  readonly #context: Context;
  readonly #maxBodyBytes: number;
  #largeBodyUnderWay = false;

  constructor(routes: readonly Route<Context>[], context: Context, maxBodyBytes: number = LIMITS.bodyBytes) {
    this.#routes = routes;
    this.#context = context;
    this.#maxBodyBytes = maxBodyBytes;
  }

  handle(request: Request): Reply {
    const { path } = request;
    const method = request.method === "HEAD" ? "GET" : request.method;
    const route = this.#routes.find((candidate) => candidate.path === path && candidate.method === method);
    if (route) return route.start?.(this.#context, request) ?? this.gather(route, request);
    const allowed = this.#routes.filter((candidate) => candidate.path === path).map((other) => other.method);
    const fallback = allowed.length === 0 && this.#routes.find((candidate) => candidate.path === "*");
    if (fallback) return fallback.start!(this.#context, request);
    if (allowed.length === 0) return failure(404, `path: there is no ${quote(path)}`);
    return failure(405, `method: ${path} takes ${allowed.join(" or ")}`, `Allow: ${allowed.join(", ")}\r\n`);
  }

  private gather(route: Route<Context>, request: Request): Upload {
    const { bodyLength } = request;
    const large = bodyLength > LIMITS.smallBodyBytes;
    if (bodyLength > this.#maxBodyBytes)
      throw new Refusal(`body: larger than ${this.#maxBodyBytes} bytes`, 413);
    if (large && this.#largeBodyUnderWay)
      throw new Refusal("body: another large one is under way; try again", 503);
    const body = new Uint8Array(bodyLength);
    let filled = 0;
    const release = (): void => {
      if (large) this.#largeBodyUnderWay = false;
    };
    if (large) this.#largeBodyUnderWay = true;
    return {
      write(bytes): void {
        body.set(bytes, filled);
        filled += bytes.length;
      },
      end: (): Response | Pending => {
        release();
        return route.receive!(this.#context, body, request);
      },
      abort: release,
    };
  }
}
