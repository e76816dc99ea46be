import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { posix, relative, sep } from "node:path";
import typescript from "typescript-eslint";

/**
 * The folders that each layer may import from, beside its own. After "type:" come those that it may take types from.
 * The first layer that a file lies in counts, and `*` stands for one part: it may import its own folder, and no other's.
 */
const LAYERS = [
  ["drivers", "type: modules/platform"],
  ["modules/platform/esp32", "modules/platform type: modules/firmware"],
  ["modules/platform/portable", "modules/platform"],
  ["modules/platform", ""],
  ["modules/core", "type: modules/platform"],
  ["modules/profiles", "modules/core type: modules/platform"],
  ["modules/network", "modules/core modules/platform"],
  ["modules/firmware", "modules/core modules/profiles type: modules/network modules/platform"],
  [
    "modules/features/*",
    "drivers modules/core modules/profiles modules/features/shared type: modules/firmware modules/platform",
  ],
  [
    "modules/links/*",
    "modules/core modules/profiles modules/network modules/platform modules/links/shared type: modules/firmware",
  ],
];
/** The code for the SDK. It alone imports the SDK's modules, and only it and the entries import it. */
const ON_THE_SDK = ["modules/platform/esp32", "modules/platform/portable"];

const isIn = (path, folder) => `${path}/`.startsWith(`${folder}/`);
const fromRoot = (path) => relative(import.meta.dirname, path).replaceAll(sep, "/");

function mayImport(file, specifier, typesOnly) {
  const part = file.split("/")[2];
  const layer = LAYERS.find(([folder]) => isIn(file, folder.replace("*", part)));
  const onSdk = ON_THE_SDK.some((folder) => isIn(file, folder));
  if (!specifier.startsWith(".")) return onSdk;
  const target = posix.join(posix.dirname(file), specifier);
  if (!onSdk && ON_THE_SDK.some((folder) => isIn(target, folder))) return false;
  // The lists of parts, and what starts them.
  if (!layer) return isIn(target, "modules");
  const [values, types = ""] = layer[1].split("type:");
  const allowed = [layer[0].replace("*", part), ...`${values} ${typesOnly ? types : ""}`.split(" ")];
  return allowed.some((folder) => folder && isIn(target, folder));
}

const layers = {
  create(context) {
    const file = fromRoot(context.filename);
    function check({ source, importKind, exportKind }) {
      if (source && !mayImport(file, String(source.value), (importKind ?? exportKind) === "type"))
        context.report({
          node: source,
          message: "Imports point one way, and no part imports another; see docs/architecture.md.",
        });
    }
    return {
      "ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression": check,
      TSImportType: (node) => check({ source: node.source, importKind: "type" }),
    };
  },
};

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
  {
    files: ["drivers/**/*.ts", "modules/**/*.ts"],
    plugins: { wattlet: { rules: { layers } } },
    rules: { "wattlet/layers": "error" },
  },
  {
    files: ["tools/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "/host-test/", message: "Tests import tools, and not the other way." }] },
      ],
    },
  },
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
