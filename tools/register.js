// Node 20 cannot run TypeScript by itself.
import { fileURLToPath } from "node:url";
import { register } from "tsx/esm/api";

// The project's own tsconfig, wherever the command is run from.
register({ tsconfig: fileURLToPath(new URL("../tsconfig.json", import.meta.url)) });
