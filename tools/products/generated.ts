import { MAKERS } from "./makers.js";
import { packProducts } from "./pack.js";
import { productsPage } from "./page.js";

/** What is made from the sheets, by its path in the project. Throws for a sheet whose profile would be refused. */
export function generatedFiles(): Record<string, string> {
  return {
    "modules/profiles/products.ts": packProducts(MAKERS),
    "docs/reference/products.md": productsPage(MAKERS),
  };
}
