import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["web/dist/", ".*/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-var": "error",
      "prefer-const": "error",
      "no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", varsIgnorePattern: "^_", ignoreRestSiblings: true },
      ],
    },
  },
  { files: ["web/**"], languageOptions: { globals: globals.browser } },
  { files: ["web/engine/python.js"], languageOptions: { globals: { process: "readonly" } } },
  { files: ["web/offline/service-worker.js"], languageOptions: { globals: globals.serviceworker } },
  // These run under Node, and hand functions to the browser.
  {
    files: ["bench/**", "scripts/**", "tests/**"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
