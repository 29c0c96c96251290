// Compiles C for the tests, once for each content.
import { execFile, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

/** This computer, 64-bit Windows or 32-bit Windows. */
export type Target = "host" | "windows" | "windows32";

const COMPILERS: Record<Target, string[]> = {
  host: ["cc", "gcc", "clang"],
  windows: ["x86_64-w64-mingw32-gcc"],
  windows32: ["i686-w64-mingw32-gcc"],
};

const found = new Map<Target, { command: string; version: string } | undefined>();

function compilerFor(target: Target) {
  if (!found.has(target)) {
    found.set(target, undefined);
    for (const command of COMPILERS[target]) {
      const { status, stdout } = spawnSync(command, ["--version"], { encoding: "utf8" });
      if (status !== 0) continue;
      found.set(target, { command, version: stdout });
      break;
    }
  }
  return found.get(target);
}

function missing(target: Target) {
  return `There is no C compiler (${COMPILERS[target].join(", ")}) on the PATH.`;
}

/** Call it first in a test or a `before` hook. */
export function needsCompiler(context: { skip(): void }, ...targets: Target[]) {
  const lacking = (targets.length > 0 ? targets : (["host"] as const)).find((one) => !compilerFor(one));
  if (!lacking) return;
  if (process.env.CI) throw new Error(`${missing(lacking)} CI never skips the native tests.`);
  console.warn(`      Skipped: ${missing(lacking)}`);
  context.skip();
}

export function isWindows(target: Target) {
  return target !== "host" || process.platform === "win32";
}

export interface Build {
  source: string;
  target?: Target;
  /** A program, not a shared library. */
  program?: boolean;
  /** A Windows resource script. */
  resources?: string;
  /** Further flags, and files to link with. */
  flags?: string[];
}

function flagsFor({ target = "host", program, flags = [] }: Build) {
  if (program) return flags;
  // TPM's exports carry no stdcall suffix.
  if (isWindows(target)) return ["-shared", "-static-libgcc", "-Wl,--kill-at", "-lws2_32", ...flags];
  return ["-shared", "-fPIC", ...(process.platform === "linux" ? ["-ldl"] : []), ...flags];
}

/** Gives the path of the result in the cache: copy it, never change it. */
export async function compile(build: Build) {
  const { source, resources, target = "host" } = build;
  const compiler = compilerFor(target);
  if (!compiler) throw new Error(`${missing(target)} Call needsCompiler(this) first.`);
  const flags = flagsFor(build);
  const hash = createHash("sha256").update(
    JSON.stringify([source, resources, compiler, flags, process.arch]),
  );
  const cache = join(tmpdir(), `m114-test-builds-${userInfo().uid}`);
  const result = join(cache, hash.digest("hex").slice(0, 24));
  if (existsSync(result)) return result;

  mkdirSync(cache, { recursive: true, mode: 0o700 });
  const workshop = mkdtempSync(join(cache, "building-"));
  try {
    writeFileSync(join(workshop, "source.c"), source);
    const run = (command: string, args: string[]) => promisify(execFile)(command, args, { cwd: workshop });
    if (resources) {
      writeFileSync(join(workshop, "resources.rc"), resources);
      await run(compiler.command.replace("gcc", "windres"), ["resources.rc", "resources.o"]);
    }
    const inputs = resources ? ["source.c", "resources.o"] : ["source.c"];
    await run(compiler.command, [...inputs, "-s", "-o", "built.bin", ...flags]);
    // A rename is atomic, so a parallel run finds the whole file or none.
    if (!existsSync(result)) renameSync(join(workshop, "built.bin"), result);
  } finally {
    rmSync(workshop, { recursive: true, force: true });
  }
  return result;
}
