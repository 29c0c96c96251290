import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

function sourcesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts") && !/(^|[\\/])editor([\\/]|\.ts$)/.test(file))
    .map((file) => join(folder, file));
}

rmSync("dist", { recursive: true, force: true });
buildSync({
  entryPoints: [...sourcesIn("lib"), ...sourcesIn("nodes")],
  outdir: "dist",
  outbase: ".",
  platform: "node",
  format: "cjs",
  target: "node20",
});
