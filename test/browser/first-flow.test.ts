import assert from "node:assert/strict";
import { editorSession } from "./session";

describe("a new user", () => {
  const session = editorSession();

  async function centre(locator) {
    const { x, y, width, height } = await locator.boundingBox();
    return [x + width / 2, y + height / 2];
  }

  async function drag(from, to) {
    const { mouse } = session.editor.page;
    await mouse.move(...from);
    await mouse.down();
    await mouse.move(...to, { steps: 5 });
    await mouse.up();
  }

  let last;

  /** Drags a node from the palette, and wires it to the one before. */
  async function place(type: string) {
    const { page } = session.editor;
    const nodes = page.locator(".red-ui-flow-node-group");
    const count = await nodes.count();
    const source = page.locator(`.red-ui-palette-node[data-palette-type="${type}"]`);
    await source.scrollIntoViewIfNeeded();
    await drag(await centre(source), [400 + 80 * count, 150 + 100 * count]);
    const node = page.locator(`[id="${await nodes.nth(count).getAttribute("id")}"]`);
    if (last) {
      const output = last.locator(".red-ui-flow-port-output .red-ui-flow-port").first();
      await drag(
        await centre(output),
        await centre(node.locator(".red-ui-flow-port-input .red-ui-flow-port")),
      );
    }
    return (last = node);
  }

  async function placeAndOpen(type: string) {
    const node = await place(type);
    await session.editor.opening(() => node.dblclick());
    return node;
  }

  it("builds a flow from nothing, and moves an axis", async () => {
    const { editor, red } = session;
    const { page } = editor;
    const pickX = () => editor.row("axis").getByRole("button", { name: "x", exact: true }).click();
    const inject = await place("inject");

    await placeAndOpen("m114-axis");
    await editor.opening(() => page.locator("#node-input-btn-card-add").click());
    await editor.type("unit", "mm");
    await editor.type("pulsesPerUnit", "400");
    await editor.type("speed", "50");
    await editor.close();
    await pickX();
    await editor.close();

    await placeAndOpen("m114-home");
    await pickX();
    await editor.close();

    const move = await placeAndOpen("m114-move");
    await pickX();
    await editor.type("position", "12.5");
    await editor.close();

    await placeAndOpen("m114-status");
    await editor.choose("property", "Position");
    await editor.close();
    await place("debug");

    const from = red.log.length;
    await page.locator("#red-ui-header-button-deploy").click();
    await red.waitForLog(/Started flows/, from);
    await page.locator("#red-ui-tab-debug-link-button").click();
    await page.locator("#red-ui-header-button-deploy.disabled").waitFor();
    await inject.locator(".red-ui-flow-node-button-button").click();

    assert.equal(await page.locator(".red-ui-debug-msg-payload").first().innerText(), "12.5");
    assert.equal(await move.locator(".red-ui-flow-node-label").textContent(), "move x to 12.5 mm");
    await move.locator(".red-ui-flow-node-status-label", { hasText: "12.5" }).waitFor();
    assert.doesNotMatch(red.log, /\[error\]/);
  });
});
