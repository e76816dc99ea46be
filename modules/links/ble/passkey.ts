import { Refusal } from "../../core/data/errors.js";
import { readBoolean } from "../../core/data/loose.js";
import type { Value } from "../../core/entities/description.js";
import type { Control, Entities, Entity } from "../../core/entities/entities.js";
import type { PasskeyAction } from "../../platform/ble.js";

type Reply = (action: PasskeyAction, value: number) => void;

/** A text entity that shows what pairing wants ("enter", "show 123456", "compare 123456") and takes the answer. */
export class PasskeyPrompt implements Control {
  readonly #entity: Entity;
  readonly #reply: Reply;
  #action: PasskeyAction | undefined;

  constructor(entities: Entities, id: string, name: string, reply: Reply) {
    this.#reply = reply;
    this.#entity = entities.add({ id, name, kind: "text", maxBytes: 16, category: "config" }, "", this);
  }

  ask(action: PasskeyAction, code: number): void {
    this.#action = action;
    this.#entity.report(action === "enter" ? action : `${action} ${String(code).padStart(6, "0")}`);
  }

  clear(): void {
    this.#action = undefined;
    this.#entity.report("");
  }

  check(value: Value): void {
    this.parse(value);
  }

  set(value: Value): void {
    const answer = this.parse(value);
    const action = this.#action!;
    this.clear();
    this.#reply(action, answer);
  }

  private parse(value: Value): number {
    const { id } = this.#entity.description;
    const text = String(value).replaceAll(" ", "");
    if (this.#action === "enter") {
      if (/^\d{6}$/.test(text)) return Number(text);
      throw new Refusal(`${id}: must be six digits`);
    }
    if (this.#action !== "compare") throw new Refusal(`${id}: no answer is awaited`, 409);
    const same = readBoolean(text.replace(/^yes$/i, "1").replace(/^no$/i, "0"));
    if (same === undefined) throw new Refusal(`${id}: must be yes or no`);
    return Number(same);
  }
}
