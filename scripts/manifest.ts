import { readFileSync } from "node:fs";
import { join, posix } from "node:path";

export const ROOT = join(__dirname, "..");

type Lines = Record<string, string>;

export const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")) as {
  name: string;
  "node-red": { nodes: Lines; plugins?: Lines };
};

/** A line of `node-red.nodes` or `node-red.plugins` in package.json. */
export interface Entry {
  readonly type: string;
  readonly isPlugin: boolean;
  /** The folder of its sources, from the root. */
  readonly folder: string;
}

function entriesOf(lines: Lines, isPlugin: boolean): Entry[] {
  return Object.entries(lines).map(([type, file]) => {
    if (!/^dist\/nodes\/[\w-]+\/node\.js$/.test(file)) {
      throw new Error(`package.json gives ${type} as ${file}. Give dist/nodes/<folder>/node.js.`);
    }
    return { type, isPlugin, folder: posix.relative("dist", posix.dirname(file)) };
  });
}

export const NODES = entriesOf(manifest["node-red"].nodes, false);
export const PLUGINS = entriesOf(manifest["node-red"].plugins ?? {}, true);
