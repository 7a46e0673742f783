import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import layout from "./eslint.layout.mjs";

export default typescript.config(
  { ignores: ["dist", "**/node_modules", ".vscode-test"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["server/**/*.ts", "client/**/*.ts", "common/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  layout,
  // AssemblyScript has real 64-bit integer literals.
  { files: ["server/kernel/*.ts"], rules: { "no-loss-of-precision": "off" } },
);
