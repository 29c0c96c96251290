// Each example has an Inject node "Start", and a Debug node "Finished" that its story ends in.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { NODES, ROOT } from "../scripts/manifest";
import { NodeRedProcess } from "./support/node-red-process";

const FOLDER = join(ROOT, "examples");
const examples = readdirSync(FOLDER)
  .filter((file) => file.endsWith(".json"))
  .map((file) => ({ file, nodes: JSON.parse(readFileSync(join(FOLDER, file), "utf8")) }));
const everyNode = examples.flatMap(({ nodes }) => nodes);

let watchdog = 20_000;

function forTheTest(node) {
  // A changed setting gives each example a fresh machine.
  if (node.type === "m114-card") return { ...node, timeScale: 10, watchdog: ++watchdog };
  const isWatched = node.type === "debug" && ["Finished", "Error"].includes(node.name);
  return isWatched ? { ...node, console: true } : node;
}

describe("the examples", () => {
  it("use every node", () => {
    const used = new Set(everyNode.map(({ type }) => type));
    assert.deepEqual(
      NODES.filter(({ type }) => !used.has(type)),
      [],
    );
  });

  it("can be imported side by side, as no two of their cards clash", () => {
    const cards = everyNode.filter(({ type }) => type === "m114-card");
    for (const card of cards) {
      assert.deepEqual(
        card,
        cards.find(({ id, cardNo }) => id === card.id || cardNo === card.cardNo),
      );
    }
  });

  describe("in a real Node-RED", () => {
    let red: NodeRedProcess;
    before(async () => (red = await NodeRedProcess.start()));
    after(() => red?.stop());

    for (const { file, nodes } of examples) {
      it(`run ${file} to its end`, async () => {
        const from = red.log.length;
        await red.deploy(nodes.map(forTheTest));
        const start = nodes.find(({ type, name }) => type === "inject" && name === "Start");
        assert.ok((await fetch(`${red.url}inject/${start.id}`, { method: "POST" })).ok);
        await red.waitForLog(/\[debug:(Finished|Error)\]|\[error\]/, from);
        assert.doesNotMatch(red.log.slice(from), /\[debug:Error\]|\[error\]/);
      });
    }
  });
});
