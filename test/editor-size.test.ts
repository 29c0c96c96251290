// Node-RED sends these files to the browser at every page load, and the browser does not cache them.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { NODES, PLUGIN, ROOT } from "../scripts/manifest";

const sizeOf = (folder: string) => statSync(join(ROOT, "dist", folder, "node.html")).size;

describe("the editor's HTML", () => {
  it("repeats no shared code in the nodes", () => {
    for (const { folder } of NODES) assert.ok(sizeOf(folder) < 1000, `${folder}: ${sizeOf(folder)} bytes`);
  });

  it("has the code of all forms and the sidebar in less than 300 kB", () => {
    assert.ok(sizeOf(PLUGIN.folder) < 300_000, `${sizeOf(PLUGIN.folder)} bytes`);
  });
});
