import assert from "node:assert/strict";
import { exampleFiles } from "../../scripts/examples";
import { RELEASED, versionsOf } from "../support/released";
import { editorSession } from "./session";

describe("the examples in the editor", () => {
  const session = editorSession([], {}, { dashboard: true });

  const files = new Set([...exampleFiles(), ...exampleFiles(RELEASED)]);
  for (const { title, nodes: example } of [...files].flatMap(versionsOf)) {
    it(`${title} has no node that is marked as faulty, or lies on another`, async () => {
      const problems = await session.editor.page.evaluate((flow) => {
        const { nodes } = RED.nodes.import(flow, { generateIds: true, addFlow: true });
        for (const node of nodes) RED.editor.validateNode(node);
        const found = nodes
          .filter(({ valid, type }) => !valid || type === "unknown")
          .map((node) => `${node.type} ${node.name}: ${node.validationErrors}`);

        // A node has its size once its sheet was drawn.
        const drawn = nodes.filter(({ x }) => x !== undefined);
        for (const z of new Set(drawn.map(({ z }) => z))) {
          RED.workspaces.show(z);
          RED.view.redraw(true, true);
        }
        for (const [place, a] of drawn.entries()) {
          for (const b of drawn.slice(place + 1).filter(({ z }) => z === a.z)) {
            const apart = Math.abs(a.x - b.x) > (a.w + b.w) / 2 || Math.abs(a.y - b.y) > (a.h + b.h) / 2;
            if (!apart) found.push(`${a.name} lies on ${b.name}`);
          }
        }
        // Two examples may give their machines the same name.
        for (const { id, type } of nodes) if (type === "m114-card") RED.nodes.remove(id);
        return found;
      }, example);
      assert.deepEqual(problems, []);
    });
  }
});
