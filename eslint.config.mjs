import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import ts from "typescript-eslint";
import { noImportCycle } from "./scripts/no-import-cycle.mjs";

const MOTION_BASE = ["lib/motion/core", "lib/motion/axis", "lib/motion/machine"];
const DRIVER_TABLES = ["values", "io-values", "functions", "parameters", "errors"];
const DRIVER_FILE_CHECKS = ["binary-file", "canonical-path", "clean-path", "library-file", "errors", "fork"];
const driverFiles = (names) => names.map((name) => `lib/driver/${name}.ts`);

/** What each folder may import, types included. docs/architecture.md shows the same table. */
const MAY_IMPORT = {
  nodes: ["lib/client", "lib/contract", "lib/gcode", "lib/store"],
  "lib/doctor": ["lib"],
  "lib/client": ["lib/contract", ...driverFiles(DRIVER_FILE_CHECKS)],
  "lib/server": ["lib/motion", "lib/simulator", "lib/driver", "lib/contract"],
  "lib/motion": ["lib/driver", "lib/contract"],
  ...Object.fromEntries(
    MOTION_BASE.map((folder) => [folder, [...MOTION_BASE, "lib/driver", "lib/contract"]]),
  ),
  "lib/gcode": ["lib/contract"],
  "lib/store": ["lib/contract"],
  "lib/simulator": ["lib/driver", "lib/contract"],
  "lib/contract": driverFiles(DRIVER_TABLES),
  "lib/driver": [],
};

const zones = Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
  target: folder,
  from: ".",
  except: [...new Set([folder, ...allowed, "node_modules"])],
  message: `${folder} may not import this: see docs/architecture.md.`,
}));

export default defineConfig(
  globalIgnores(["dist/", ".node-red/", ".cache/"]),
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["{lib,flows,nodes,scripts,bench}/**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { "import-x": importX, own: { rules: { "no-import-cycle": noImportCycle } } },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/resolver-next": [createNodeResolver({ extensions: [".ts", ".js"] })],
    },
    rules: {
      "import-x/no-restricted-paths": ["error", { zones, basePath: import.meta.dirname }],
      "import-x/no-duplicates": ["error", { "prefer-inline": true }],
      "own/no-import-cycle": "error",
      "@typescript-eslint/consistent-type-imports": ["error", { fixStyle: "inline-type-imports" }],
      "@typescript-eslint/no-import-type-side-effects": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
    },
  },
  {
    // Plain CommonJS, so that it runs with no build.
    files: ["test/reference/card/*.js", "test/support/*.cjs"],
    languageOptions: {
      sourceType: "commonjs",
      globals: { __dirname: "readonly", Buffer: "readonly", console: "readonly", process: "readonly" },
    },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
);
