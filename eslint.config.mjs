import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import ts from "typescript-eslint";

const LAYERS = ["doctor", "nodes", "host", "motion", "gcode", "simulator", "driver"];

/** Imports run one way: a folder may use the layers in `values`, and only the types of those in `types`. */
function layer(folder, { values = [], types = [] }) {
  const own = folder.split("/").at(-1);
  const patterns = LAYERS.filter((name) => name !== own && !values.includes(name)).map((name) => ({
    regex: `^\\.\\./(\\.\\./)*(lib/)?${name}/`,
    allowTypeImports: types.includes(name),
    message: `${folder} may not import this layer: see docs/architecture.md.`,
  }));
  return {
    files: [`${folder}/**/*.ts`],
    rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
  };
}

export default defineConfig(
  globalIgnores(["dist/", ".node-red/", ".cache/"]),
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["{lib,flows,nodes,scripts,bench}/**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/resolver-next": [createNodeResolver({ extensions: [".ts", ".js"] })],
    },
    rules: {
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "@typescript-eslint/consistent-type-imports": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
    },
  },
  {
    // Plain CommonJS, so that `node call.js` needs no build.
    files: ["test/reference/card/*.js"],
    languageOptions: {
      sourceType: "commonjs",
      globals: { __dirname: "readonly", Buffer: "readonly", console: "readonly", process: "readonly" },
    },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  layer("nodes", { values: ["host", "gcode"], types: ["motion"] }),
  layer("lib/doctor", { values: ["host", "motion", "driver", "simulator"] }),
  layer("lib/host", { values: ["motion", "driver", "simulator"] }),
  layer("lib/motion", { values: ["driver"] }),
  layer("lib/gcode", { types: ["motion"] }),
  layer("lib/simulator", { values: ["driver"] }),
  layer("lib/driver", {}),
);
