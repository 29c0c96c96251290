// Each example has an Inject node "Start", and a Debug node "Finished" that its story ends in.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { GENERATED } from "../flows/examples";
import { exampleFiles, readExample } from "../scripts/examples";
import { NODES } from "../scripts/manifest";
import { NodeRedProcess } from "./support/node-red-process";
import { RELEASED, versionsOf } from "./support/released";

const examples = exampleFiles().map((file) => ({ file, nodes: readExample(file) }));
const everyNode = examples.flatMap(({ nodes }) => nodes);

/** What reaches "Finished", where an example that ended too early would raise no error. */
const ENDINGS = { "license-and-raw-calls.json": /\[debug:Finished\] 5000\s/ };

function forTheTest(node, wiring) {
  if (node.type === "m114-card") return { ...node, timeScale: 10, watchdog: 20_000, wiring };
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

  for (const [file, generate] of Object.entries(GENERATED)) {
    it(`hold ${file} as its sources in flows/ make it`, () => {
      const isCurrent = JSON.stringify(readExample(file)) === JSON.stringify(generate());
      assert.ok(isCurrent, "Run `npm run examples`.");
    });
  }

  it("of the first release are kept byte for byte", () => {
    const hash = createHash("sha256");
    for (const file of exampleFiles(RELEASED).sort()) hash.update(readFileSync(join(RELEASED, file)));
    assert.equal(
      hash.digest("hex").slice(0, 16),
      "f885d4cc7c7cb07a",
      "Users have saved these flows: fix the code instead.",
    );
  });

  describe("in a real Node-RED", () => {
    let red: NodeRedProcess;
    before(async () => (red = await NodeRedProcess.start({ dashboard: true })));
    after(() => red?.stop());

    // An example with a broker runs in flows/remote-control.test.ts, which starts one for it. The station
    // must be homed first, and runs in flows/station.test.ts.
    const selfContained = [...new Set([...exampleFiles(), ...exampleFiles(RELEASED)])]
      .flatMap(versionsOf)
      .filter(
        ({ file, nodes }) => file !== "station.json" && !nodes.some(({ type }) => type === "mqtt-broker"),
      );
    for (const [place, { file, title, nodes }] of selfContained.entries()) {
      it(`run ${title} to its end`, async () => {
        const from = red.log.length;
        // Both suit the examples, and a change between them gives each example a fresh machine.
        const wiring = place % 2 ? "standard" : "as-set";
        await red.deploy(nodes.map((node) => forTheTest(node, wiring)));
        const start = nodes.find(({ type, name }) => type === "inject" && name === "Start");
        assert.ok((await fetch(`${red.url}inject/${start.id}`, { method: "POST" })).ok);
        await red.waitForLog(/\[debug:(Finished|Error)\]|\[error\]/, from);
        assert.doesNotMatch(red.log.slice(from), /\[debug:Error\]|\[error\]/);
        if (file in ENDINGS) assert.match(red.log.slice(from), ENDINGS[file]);
      });
    }
  });
});
