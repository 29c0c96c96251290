import assert from "node:assert/strict";
import { GANTRY } from "../support/editor-page";
import { editorSession } from "./session";

describe("the forms of m114-call and m114-license", () => {
  const session = editorSession([GANTRY]);

  it("have a box for each input of the chosen function, and hold it to its range", async () => {
    const { editor } = session;
    await editor.add({ id: "call", type: "m114-call", name: "", card: GANTRY.id });
    await editor.edit("call");
    await editor.choose("function", "_m114_set_position");
    const box = (name: string) => editor.tray.getByLabel(name, { exact: true });
    await box("axis").fill("8");
    await box("pos").pressSequentially("-1500");
    assert.match(await editor.row("args").locator(".m114-problem").textContent(), /within its range/);
    await box("axis").fill("2");
    await editor.close();
    const saved = await editor.saved("call");
    assert.deepEqual(
      [saved.function, saved.args, saved.argsType],
      ["_m114_set_position", "[2,-1500]", "json"],
    );
    assert.deepEqual(await editor.problemsOf("call"), []);

    await editor.edit("call");
    assert.equal(await box("pos").inputValue(), "-1500");
    await editor.choose("args", "msg.", "type");
    assert.equal(await box("pos").isVisible(), false);
    await editor.close("cancel");
  });

  it("keep the integrator's key out of an export", async () => {
    const { editor } = session;
    const key = "9081726354453627";
    await editor.add({ id: "license", type: "m114-license", name: "", card: GANTRY.id, action: "generate" });
    await editor.edit("license");
    await editor.tray.locator("#node-input-integratorKey").fill(key);
    await editor.close();
    const { held, exported } = await editor.page.evaluate(() => {
      const node = RED.nodes.node("license");
      return {
        held: node.credentials.integratorKey,
        exported: JSON.stringify(RED.nodes.createExportableNodeSet([node])),
      };
    });
    assert.equal(held, key);
    assert.match(exported, /m114-license/);
    assert.ok(!exported.includes(key));
  });
});
