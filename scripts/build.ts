import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { buildEditor } from "./build-editor";
import { NODES, PLUGINS, ROOT } from "./manifest";

function sourcesIn(folder: string): string[] {
  return readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts") && !/(^|[\\/])editor([\\/]|\.ts$)/.test(file))
    .map((file) => join(folder, file));
}

rmSync(join(ROOT, "dist"), { recursive: true, force: true });
Promise.all([
  build({
    absWorkingDir: ROOT,
    entryPoints: [...sourcesIn("lib"), ...sourcesIn("nodes")],
    outdir: "dist",
    outbase: ".",
    platform: "node",
    format: "cjs",
    target: "node20",
  }),
  ...[...NODES, ...PLUGINS].map(buildEditor),
]).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
