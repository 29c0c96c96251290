import { readFileSync } from "node:fs";
import { join, posix } from "node:path";

export const ROOT = join(__dirname, "..");

type FilesByType = Record<string, string>;

export const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")) as {
  name: string;
  "node-red": { nodes: FilesByType; plugins: FilesByType };
};

/** An entry of `node-red.nodes` or `node-red.plugins` in package.json. */
export interface Entry {
  readonly type: string;
  /** The folder of its sources, from the root. */
  readonly folder: string;
}

function entriesOf(files: FilesByType): Entry[] {
  return Object.entries(files).map(([type, file]) => {
    if (!/^dist\/nodes\/[\w-]+\/node\.js$/.test(file)) {
      throw new Error(`package.json gives ${type} as ${file}. Give dist/nodes/<folder>/node.js.`);
    }
    return { type, folder: posix.relative("dist", posix.dirname(file)) };
  });
}

export const NODES = entriesOf(manifest["node-red"].nodes);
/** The one plugin: the sidebar, whose HTML also carries the editor code of all nodes. */
export const [PLUGIN] = entriesOf(manifest["node-red"].plugins) as [Entry];
