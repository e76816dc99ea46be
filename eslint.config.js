import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

const NOT_RELATIVE = {
  regex: "^[^.]",
  message: "Only modules/platform/esp32 imports SDK modules or packages.",
};

/** `folder` may not import from the `forbidden` folders, nor from `typesOnly` ones except for types. */
function layer(folder, forbidden, typesOnly = [], ignores = []) {
  const from = (names) => `/(${names.join("|")})(/|\\.js$)`;
  const message = "Imports point one way; see docs/architecture.md.";
  const patterns = [
    { regex: from([...forbidden, "firmware", "host-test", "tools", "web"]), message },
    ...(typesOnly.length > 0 ? [{ regex: from(typesOnly), allowTypeImports: true, message }] : []),
    ...(folder.endsWith("esp32") ? [] : [NOT_RELATIVE, { regex: from(["esp32"]), message }]),
  ];
  return { files: [`${folder}/**`], ignores, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  { ignores: ["build"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { URL: "readonly", process: "readonly", console: "readonly" } },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["**/*.{ts,tsx}"],
    ignores: ["host-test/tests/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    // sdk.d.ts declares them for every file, but only xsc knows them.
    ignores: ["modules/platform/esp32/**", "host-test/sdk/guest/**"],
    rules: { "no-restricted-globals": ["error", "native", "Native"] },
  },
  layer("drivers", ["core", "features", "links", "network", "profiles"], ["platform"]),
  layer("modules/core", ["drivers", "features", "links", "profiles"], ["platform"]),
  layer("modules/profiles", ["drivers", "features", "links"], ["platform"]),
  layer("modules/features", ["links"], ["platform", "profiles"]),
  layer("modules/network", ["drivers", "features", "links", "profiles"]),
  layer("modules/links", ["drivers", "features"]),
  layer(
    "modules/platform",
    ["drivers", "core", "features", "links", "profiles"],
    [],
    ["modules/platform/esp32/**"],
  ),
  layer("modules/platform/esp32", ["drivers", "core", "features", "links", "profiles"]),
  {
    files: ["host-test/board/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            { regex: "^[^.]", message: "The virtual board also runs on XS." },
            { regex: "/drivers/", message: "Emulators share nothing with the drivers." },
          ],
        },
      ],
    },
  },
  {
    files: ["main.ts", "recovery.ts", "drivers/**", "modules/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        { property: "trimEnd", message: "In SDK 8.2.3 it keeps the first character of a blank string." },
      ],
      "no-restricted-syntax": [
        "error",
        {
          selector: ":matches(Program, ExportNamedDeclaration) > VariableDeclaration[kind!='const']",
          message: "Modules are preloaded into flash: keep no mutable state at their top level.",
        },
      ],
    },
  },
);
