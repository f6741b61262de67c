// The web pages run in a browser, and the tests' scripts in Node.js.
import js from "@eslint/js";
import globals from "globals";

export default [
    { ignores: ["build/", "generated/"] },
    js.configs.recommended,
    { rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" } },
    { files: ["data/**", "src/**"], languageOptions: { globals: globals.browser } },
    { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
