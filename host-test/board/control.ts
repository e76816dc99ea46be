import { parseJsonObject } from "../../modules/core/data/json.js";
import { parse, type Field, type Parsed } from "../../modules/core/data/schema.js";
import { json, type Pending } from "../../modules/core/http/response.js";
import type { Route } from "../../modules/core/http/router.js";
import type { VirtualRadio } from "./bluetooth/radio.js";
import type { Board } from "./board.js";
import type { VirtualClock } from "./clock.js";

/** What every route of the bench can reach. */
export interface Scene {
  readonly device: { readonly board: Board; readonly clock: VirtualClock; readonly ble: VirtualRadio };
  /** The answer to `GET /bench`. */
  truth(): object;
}

export const FLAG = Object.freeze({ type: "boolean", optional: true });

/** A POST route that takes these fields, acts, and answers with the truth. */
export function control<S extends Scene, const Fields extends Record<string, Field>>(
  path: string,
  fields: Fields,
  act: (scene: S, values: Parsed<{ type: "object"; fields: Fields }>, done: () => void) => void | "later",
): Route<S> {
  return {
    method: "POST",
    path,
    receive(scene, body): Pending {
      const given = body.length > 0 ? parseJsonObject(body, "body") : {};
      const values = parse({ type: "object", fields } as const, given, "body");
      return {
        wait(respond): void {
          const done = (): void => respond(json(scene.truth()));
          if (act(scene, values, done) !== "later") done();
        },
      };
    },
  };
}
