// Loads TypeScript for Mocha as the build compiles it. With tsx, simulated time runs a third slower: it names every
// closure as it is made, and leaves each export a getter.
const { readFileSync } = require("node:fs");
const { transformSync } = require("esbuild");

process.setSourceMapsEnabled(true);

require.extensions[".ts"] = (module, sourcefile) => {
  const { code } = transformSync(readFileSync(sourcefile, "utf8"), {
    sourcefile,
    loader: "ts",
    format: "cjs",
    target: "node20",
    sourcemap: "inline",
    sourcesContent: false,
    supported: { "dynamic-import": false },
  });
  module._compile(code, sourcefile);
  module.exports = Object.defineProperty({ ...module.exports }, "__esModule", { value: true });
};
