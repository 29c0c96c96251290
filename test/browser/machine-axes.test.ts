import assert from "node:assert/strict";
import { GANTRY } from "../support/editor-page";
import { editorSession } from "./session";

const card = (id: string, cardNo: number, machine: string, index: number, name: string) => ({
  ...{ id, type: "m114-card", name: `card ${cardNo}`, cardNo, machine },
  axes: [{ index, name, unit: "deg" }],
});

describe("a form whose card is part of a machine", () => {
  const session = editorSession([
    { ...GANTRY, machine: "Cell" },
    card("table", 1, "cell", 3, "turn"),
    card("press", 2, "other", 0, "ram"),
  ]);

  it("offers the machine's axes, and takes another card's by name only", async () => {
    const { editor } = session;
    await editor.add({ id: "move", type: "m114-move", name: "", card: GANTRY.id, position: "90" });
    await editor.edit("move");
    const problem = () => editor.row("axis").locator(".m114-problem:not(.m114-below > *)").textContent();
    const buttons = editor.row("axis").locator(".m114-picker button");
    assert.deepEqual(await buttons.allTextContents(), ["x", "y", "z", "turn"]);
    for (const stranger of ["ram", "3"]) {
      await editor.type("axis", stranger);
      assert.match(await problem(), /no axis/);
    }
    await buttons.last().click();
    assert.equal(await problem(), "");
    await editor.close();
    assert.equal(await editor.labelOf("move"), "move turn to 90 deg");
  });
});
