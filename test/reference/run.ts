// `npm run test:reference [-- DLL] [mocha's options]`. The DLL's path may also be in M114_DLL.
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { checkBuild } from "./card";

const TIMEOUT_MS = 120_000;

function hasUnicorn() {
  const input = "#include <unicorn/unicorn.h>\n";
  return spawnSync("cc", ["-fsyntax-only", "-x", "c", "-"], { input }).status === 0;
}

function skip(reason: string) {
  console.log(`The reference tests are skipped: ${reason}`);
  return 0;
}

function main(args: string[]) {
  const given = args[0] && !args[0].startsWith("-") ? args.shift() : process.env.M114_DLL;
  if (!given) {
    return skip(
      "they need TPM's PCI_M114.dll. Give its path in M114_DLL, or after `npm run test:reference --`.",
    );
  }
  // npm runs a script in the package's folder, wherever it was called.
  const dll = resolve(process.env.INIT_CWD ?? ".", given);
  try {
    checkBuild(dll);
  } catch (error) {
    console.error(`The reference tests cannot use this DLL: ${error.message}`);
    return 1;
  }
  if (process.platform !== "linux" || !hasUnicorn()) return skip("they need Linux, cc and libunicorn-dev.");

  const mocha = [require.resolve("mocha/bin/mocha.js"), "test/reference/**/*.test.ts"];
  const { status } = spawnSync(process.execPath, [...mocha, "--timeout", String(TIMEOUT_MS), ...args], {
    stdio: "inherit",
    env: { ...process.env, M114_DLL: dll },
  });
  return status ?? 1;
}

process.exitCode = main(process.argv.slice(2));
