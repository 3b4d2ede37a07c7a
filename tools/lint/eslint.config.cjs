const fs = require("node:fs");
const js = require("@eslint/js");
const globals = require("globals");

// The report page is its scripts joined into one, so each sees the others' top-level names.
const PAGE = "src/tool/report/page";
const DECLARATION = /^(?:const|let|class|(?:async )?function\*?) (\w+)/gm;
const pageNames = fs.readdirSync(PAGE)
  .filter(name => name.endsWith(".js"))
  .flatMap(name => [...fs.readFileSync(`${PAGE}/${name}`, "utf8").matchAll(DECLARATION)])
  .map(([declaration, name]) => [name, declaration.startsWith("let") ? "writable" : "readonly"]);

module.exports = [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { ignores: [`${PAGE}/**`], languageOptions: { globals: globals.node } },
  {
    files: [`${PAGE}/*.js`],
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, ...Object.fromEntries(pageNames) },
    },
    rules: {
      "no-redeclare": ["error", { builtinGlobals: false }],
      "no-unused-vars": ["error", { vars: "local" }],
    },
  },
];
