/** `npm run docs` */
import { writeFileSync } from "node:fs";
import "../../tools/products/write.js";
import "../../tools/write-schemas.js";
import { entitiesPage } from "./entities-page.js";
import { settingsPage } from "./settings-page.js";

writeFileSync(new URL("../../docs/reference/settings.md", import.meta.url), settingsPage());
writeFileSync(new URL("../../docs/reference/entities.md", import.meta.url), entitiesPage());
