import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["static/js/**"],
    languageOptions: { globals: globals.browser },
    rules: {
      // These exist on `window`, so a forgotten variable of the same name would otherwise pass.
      "no-restricted-globals": ["error", "event", "name", "status", "top", "length", "screen", "find", "open", "close"],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Build elements with lib/dom.js, so that users' text stays text.",
        })),
      ],
    },
  },
  { files: ["tests/js/**"], languageOptions: { globals: globals.node } },
];
