import { frozen } from "../core/data/frozen.js";
import { missingPart } from "../core/parts.js";
import type { Services } from "../core/services.js";
import type { Routes } from "../links/http/routes/context.js";

function refuse(): never {
  throw missingPart("automation");
}

/** Rules that an earlier image stored are kept. That they do not run is a fault. */
export function startRules({ services }: { services: Services }): void {
  if (services.rules.slots().length > 0) refuse();
}

export function startExtensions(): void {}

export const RULE_ROUTES: Routes = frozen([
  { method: "GET", path: "/rules", start: refuse },
  { method: "POST", path: "/rules", receive: refuse },
  { method: "DELETE", path: "/rules", start: refuse },
]);
