import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { compile } from "./compiler";
import type { Build } from "./compiler";

/** Gives each test of the enclosing suite an empty folder to put files and binaries in. */
export function useScratch() {
  let root: string;
  beforeEach(() => {
    root = realpathSync.native(mkdtempSync(join(tmpdir(), "m114-test-")));
  });
  afterEach(() => {
    try {
      rmSync(root, { recursive: true, force: true });
    } catch {
      // Windows keeps a library that is still loaded.
    }
  });
  const path = (name = "") => join(root, name);
  const place = (name: string) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    return path(name);
  };
  return {
    path,
    write(name: string, content: string | Buffer) {
      writeFileSync(place(name), content);
      return path(name);
    },
    async build(name: string, build: Build) {
      copyFileSync(await compile(build), place(name));
      return path(name);
    },
  };
}
