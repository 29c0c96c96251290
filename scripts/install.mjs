// Lets `npm start` and `npm test` work in a fresh clone. Plain JavaScript, as nothing is installed yet.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import process from "node:process";

/** @type {{ dependencies: object, devDependencies: object }} */
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const packages = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });

if (packages.some((name) => !existsSync(`node_modules/${name}`))) {
  // The shell finds npm.cmd on Windows.
  const { status } = spawnSync("npm ci --include=dev", { stdio: "inherit", shell: true });
  process.exitCode = status ?? 1;
}
