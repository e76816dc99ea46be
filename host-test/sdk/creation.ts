import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "../../tools/project.js";

interface Growth {
  readonly initial: number;
  readonly incremental: number;
}

interface Creation {
  /** The block, in bytes. */
  readonly static: number;
  readonly chunk: Growth;
  /** This and the stack are in slots. */
  readonly heap: Growth;
  readonly stack: number;
}

const manifest = JSON.parse(readFileSync(join(PROJECT, "manifest.json"), "utf8")) as { creation: Creation };

/** The XS machine that the chip gets. */
export const CREATION = manifest.creation;
