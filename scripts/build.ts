import { readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { buildEditor } from "./build-editor";
import { ROOT } from "./manifest";

function sourcesIn(folder: string): string[] {
  return readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts") && !/(^|[\\/])editor([\\/]|\.ts$)/.test(file))
    .map((file) => join(folder, file));
}

function compile(entryPoints: string[], footer: string): Promise<unknown> {
  return build({
    absWorkingDir: ROOT,
    entryPoints,
    outdir: "dist",
    outbase: ".",
    platform: "node",
    format: "cjs",
    target: "node20",
    // Becomes a late require(), which finds a file without its ending.
    supported: { "dynamic-import": false },
    footer: { js: footer },
  });
}

const sources = [...sourcesIn("lib"), ...sourcesIn("nodes")];
const isNode = (file: string): boolean => basename(file) === "node.ts";

rmSync(join(ROOT, "dist"), { recursive: true, force: true });
Promise.all([
  // esbuild's exports are getters, which V8 cannot inline. No export is assigned later, so their values will do.
  compile(
    sources.filter((file) => !isNode(file)),
    "module.exports = { __esModule: true, ...module.exports };",
  ),
  // Node-RED's test helper takes a node's module only if it is the function itself.
  compile(sources.filter(isNode), "module.exports = module.exports.default;"),
  buildEditor(),
]).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
