import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** Within server/src, a folder imports only from those before it. */
const LAYERS = [
  "runtime",
  "netlist",
  "engines",
  "generators",
  "metrics",
  "proof",
  "weights",
  "search",
  "formats",
  "load",
  "rewrite",
  "export",
  "approximate",
  "sweep",
  "arithmetic",
  "drawing",
  "api",
  "lsp",
  "cli",
];

export default typescript.config(
  { ignores: ["dist", "**/node_modules", ".vscode-test"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["server/**/*.ts", "client/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  LAYERS.map((layer, index) => ({
    files: [`server/src/${layer}/**/*.ts`],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: ["vscode", ...LAYERS.slice(index + 1).map((later) => `../**/${later}/*`)] },
      ],
    },
  })),
  // AssemblyScript has real 64-bit integer literals.
  { files: ["server/kernel/*.ts"], rules: { "no-loss-of-precision": "off" } },
);
