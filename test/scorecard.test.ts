// What the Node-RED flow library's scorecard reads from a package's files. The examples have their own test.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { manifest, NODES, ROOT } from "../scripts/manifest";

function least(range: string): number[] {
  assert.match(range, /^>=\d+(\.\d+)*$/);
  return range.slice(2).split(".").map(Number);
}

describe("the package, on the flow library's scorecard", () => {
  const nodeRed = JSON.parse(readFileSync(require.resolve("node-red/package.json"), "utf8"));

  it("names the licence that it carries", () => {
    assert.ok(readFileSync(join(ROOT, "LICENSE"), "utf8").startsWith(`${manifest.license} License`));
  });

  it("has a scoped name, a description and the keyword node-red", () => {
    assert.match(manifest.name, /^@[\w-]+\/[\w-]+$/);
    assert.match(manifest.description, /Node-RED/);
    assert.ok(manifest.keywords.includes("node-red"));
  });

  it("asks for the Node-RED that it is tested on, and a Node.js that can run it", () => {
    assert.deepEqual(
      least(manifest["node-red"].version).slice(0, 2),
      least(`>=${nodeRed.version}`).slice(0, 2),
    );
    assert.ok(least(manifest.engines.node)[0] > least(nodeRed.engines.node)[0]);
  });

  it("has at most six dependencies, and neither Node-RED nor Dashboard among them", () => {
    const names = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
    assert.ok(names.length <= 6, names.join());
    assert.doesNotMatch(names.join(), /node-red/);
  });

  it("gives its nodes a prefix of their own, and ships the examples", () => {
    for (const { type } of NODES) assert.match(type, /^m114-/);
    assert.ok(manifest.files.includes("examples"));
  });
});
