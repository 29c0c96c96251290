import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/manifest";
import { editorSession } from "./session";

const FOLDER = join(ROOT, "examples");

describe("the examples in the editor", () => {
  const session = editorSession();

  for (const file of readdirSync(FOLDER, { recursive: true }).filter((name) => name.endsWith(".json"))) {
    it(`${file} has no node of ours marked as faulty`, async () => {
      const problems = await session.editor.page.evaluate(
        (flow) => {
          const { nodes } = RED.nodes.import(flow, { generateIds: true, addFlow: true });
          const ours = nodes.filter(({ type }) => type.startsWith("m114-"));
          for (const node of ours) RED.editor.validateNode(node);
          return ours.filter(({ valid }) => !valid).map((node) => `${node.type}: ${node.validationErrors}`);
        },
        JSON.parse(readFileSync(join(FOLDER, file), "utf8")),
      );
      assert.deepEqual(problems, []);
    });
  }
});
