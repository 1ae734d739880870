// The rules for all JavaScript and TypeScript here. Each file's types come from the nearest tsconfig.json.

import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(js.configs.recommended, typescript.configs.recommendedTypeChecked, {
  languageOptions: { parserOptions: { projectService: true } },
  linterOptions: { reportUnusedDisableDirectives: "error" },
  rules: {
    // The type checker knows the globals of each place better.
    "no-undef": "off",
    // Control characters are what some patterns look for.
    "no-control-regex": "off",
    eqeqeq: "error",
    "prefer-const": "error",
    "no-eval": "error",
    "no-restricted-properties": [
      "error",
      ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
        property,
        message: "Text from a repository or an address must stay text.",
      })),
    ],
  },
});
