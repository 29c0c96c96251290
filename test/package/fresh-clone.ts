// A copy of this project as a user gets it, on a computer that has Node.js and git, and no compiler.
import { execFile, execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "../../scripts/manifest";

const BUILD_TOOL = /(^|-)(cc|c\+\+|c[89]9|gcc|g\+\+|clang|clang\+\+|ld|g?make|cmake|ninja|python[\d.]*)(-|$)/;

export const isWindows = process.platform === "win32";

/** Commits the working copy's sources, saved or not, to a new repository. */
export function freshClone(folder: string): void {
  const git = (cwd: string, ...args: string[]) => execFileSync("git", args, { cwd, encoding: "utf8" });
  const files = git(ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  git(folder, "init", "--quiet");
  git(folder, "add", "--all");
  git(
    folder,
    "-c",
    "user.name=test",
    "-c",
    "user.email=",
    "commit",
    "--quiet",
    "--no-gpg-sign",
    "-m",
    "Copy",
  );
}

/**
 * An environment whose PATH is `bin`, with every program but the build tools.
 * On Windows, links need privileges, so PATH stays.
 */
export function bareEnvironment(bin: string): NodeJS.ProcessEnv {
  // npm tells its scripts of this project, which must not reach the copy.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_loglevel: "warn",
  };
  if (isWindows) return env;
  mkdirSync(bin);
  const programs = new Map<string, string>();
  for (const folder of process.env.PATH.split(delimiter).filter(existsSync).reverse()) {
    for (const name of readdirSync(folder)) programs.set(name, join(folder, name));
  }
  for (const [name, file] of programs) if (!BUILD_TOOL.test(name)) symlinkSync(file, join(bin, name));
  return { ...env, PATH: bin };
}

/** Runs the npm that runs these tests, without a shell. */
export function npmArguments(...args: string[]): string[] {
  if (!process.env.npm_execpath) throw new Error("Run these tests with `npm run test:package`.");
  return [process.env.npm_execpath, ...args];
}

export async function npm(cwd: string, env: NodeJS.ProcessEnv, ...args: string[]): Promise<void> {
  await promisify(execFile)(process.execPath, npmArguments(...args), { cwd, env });
}
