// Runs the node tests and the examples on Node-RED 5. A copy of the project lies beside it, and so finds it first.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { download, node22 } from "./downloads";
import { ROOT } from "./manifest";

const NOT_COPIED = [".cache", ".git", ".node-red", "node_modules"];
const TESTS = ["test/nodes/**/*.test.ts", "test/examples.test.ts"];
/** Node-RED never meets the library, and `npm run test:windows` loads it on Node.js 22. */
const LEFT_OUT = "through the C library";

const cwd = join(download("node-red-5"), "project");
rmSync(cwd, { recursive: true, force: true });
for (const part of readdirSync(ROOT).filter((name) => !NOT_COPIED.includes(name))) {
  cpSync(join(ROOT, part), join(cwd, part), { recursive: true });
}

const versions = '`Node-RED ${require("node-red/package.json").version} on Node.js ${process.version}`';
const found = execFileSync(node22(), ["--print", versions], { cwd, encoding: "utf8" });
if (!found.startsWith("Node-RED 5.")) throw new Error(`The tests would run with ${found}`);
console.log(found);

const mocha = [require.resolve("mocha/bin/mocha.js"), ...TESTS, "--fgrep", LEFT_OUT, "--invert"];
const { status } = spawnSync(node22(), [...mocha, ...process.argv.slice(2)], { cwd, stdio: "inherit" });
process.exitCode = status ?? 1;
