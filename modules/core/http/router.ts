import { Refusal } from "../data/errors.js";
import { asJsonObject, decodeJson, parseJsonText, type JsonObject } from "../data/json.js";
import { needRoom } from "../data/room.js";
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
  /** As `receive`, for a JSON object that may be large. Its bytes and its text are freed first. */
  readonly take?: (context: Context, given: JsonObject) => Response;
  /** In place of these, for a body that is read as it arrives. It always counts as a large one. Beside `receive`, it takes only what is too large for that. */
  readonly stream?: (context: Context, request: Request) => Upload;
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
    if (route?.stream && (!route.receive || request.bodyLength > this.#maxBodyBytes))
      return this.alone(() => route.stream!(this.#context, request));
    if (route) return route.start?.(this.#context, request) ?? this.gather(route, request);
    const allowed = this.#routes.filter((candidate) => candidate.path === path).map((other) => other.method);
    const fallback = allowed.length === 0 && this.#routes.find((candidate) => candidate.path === "*");
    if (fallback) return fallback.start!(this.#context, request);
    if (allowed.length === 0) return failure(404, `path: there is no ${quote(path)}`);
    return failure(405, `method: ${path} takes ${allowed.join(" or ")}`, `Allow: ${allowed.join(", ")}\r\n`);
  }

  private gather(route: Route<Context>, request: Request): Upload {
    const { bodyLength } = request;
    if (bodyLength > this.#maxBodyBytes)
      throw new Refusal(`body: larger than ${this.#maxBodyBytes} bytes`, 413);
    const begin = (): Upload => {
      needRoom("body", 0, bodyLength);
      let body: Uint8Array | undefined = new Uint8Array(bodyLength);
      let filled = 0;
      return {
        write(bytes): void {
          body!.set(bytes, filled);
          filled += bytes.length;
        },
        end: (): Response | Pending => {
          if (!route.take) return route.receive!(this.#context, body!, request);
          // Each form of the body is let go as soon as the next is made.
          let given: unknown = decodeJson(body!, "body");
          body = undefined;
          given = parseJsonText(given as string, "body");
          return route.take(this.#context, asJsonObject(given, "body"));
        },
        abort(): void {},
      };
    };
    return bodyLength > LIMITS.smallBodyBytes ? this.alone(begin) : begin();
  }

  private alone(begin: () => Upload): Upload {
    if (this.#largeBodyUnderWay) throw new Refusal("body: another large one is under way; try again", 503);
    const upload = begin();
    this.#largeBodyUnderWay = true;
    return {
      long: upload.long,
      write: (bytes): void => upload.write(bytes),
      end: (): Response | Pending => {
        this.#largeBodyUnderWay = false;
        return upload.end();
      },
      abort: (): void => {
        this.#largeBodyUnderWay = false;
        upload.abort();
      },
    };
  }
}
