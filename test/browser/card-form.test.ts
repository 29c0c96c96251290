import assert from "node:assert/strict";
import { AXIS_FIELDS, CARD_FIELDS } from "../../lib/contract/card-fields";
import { readCard } from "../../lib/contract/card-settings";
import { editorSession } from "./session";

describe("the card's form", () => {
  const session = editorSession();
  let made = 0;

  async function open(properties: object) {
    const { editor } = session;
    const id = `card${made++}`;
    await editor.add({ id, type: "m114-card", name: "table", ...properties });
    await editor.edit(id);
    const axis = (place: number) => editor.tray.locator(".m114-axis").nth(place);
    const problem = () => editor.tray.locator(".m114-footer > .m114-problem").textContent();
    return { editor, id, axis, problem };
  }

  it("has a row for every setting, with the basics first and the rest folded away", async () => {
    const { editor } = await open({ axes: [{ index: 0 }] });
    const rows = await editor.tray
      .locator("[data-field]")
      .evaluateAll((all) => all.map((row) => row.dataset.field));
    assert.deepEqual(rows.sort(), [...Object.keys(CARD_FIELDS), ...Object.keys(AXIS_FIELDS)].sort());
    const isShown = (field: string) => editor.row(field).isVisible();
    const fields = ["pulsesPerUnit", "model", "homeMode", "limitLogic", "library"];
    assert.deepEqual(await Promise.all(fields.map(isShown)), [true, true, false, false, false]);
    await editor.row("backend").locator("select").selectOption("library");
    assert.deepEqual(await Promise.all(["model", "library"].map(isShown)), [false, true]);
    await editor.close("cancel");
  });

  it("adds, edits and removes axes, and leaves the rest as it was", async () => {
    const kept = { index: 2, name: "z", speed: 300, homeLogic: "Active-High", note: "kept" };
    const { editor, id, axis } = await open({ axes: [{ index: 0, name: "x" }, kept] });
    await editor.tray.getByText("add an axis").click();
    await editor.type("unit", "mm", axis(2));
    await axis(2).getByText("Homing", { exact: true }).click();
    await editor.row("homeMode", axis(2)).locator("select").selectOption({ label: "Limit, creep off it" });
    await editor.row("requireHoming", axis(2)).locator("input").uncheck();
    await editor.tray.locator(".red-ui-editableList-item-remove").first().click();
    // Done follows at once, while the row is still fading out.
    await editor.close();
    assert.deepEqual((await editor.saved(id)).axes, [
      kept,
      { index: 1, name: "y", unit: "mm", homeMode: "6", requireHoming: false },
    ]);
    assert.deepEqual(await editor.problemsOf(id), []);
  });

  it("says in its own words what does not go together", async () => {
    const { editor, id, problem } = await open({ axes: [{ index: 0, name: "x", maxSpeed: 200 }] });
    assert.equal(await editor.row("speed").locator("input").getAttribute("placeholder"), "50");
    await editor.type("speed", "300");
    assert.match(await problem(), /“Usual speed” 300 is above “Top speed” 200/);
    await editor.type("speed", "");
    await editor.type("min", "5");
    await editor.type("max", "4");
    assert.match(await problem(), /“Lower soft limit” 5 is not below “Upper soft limit” 4/);
    await editor.close();
    assert.match((await editor.problemsOf(id)).join(), /is not below/);
  });

  it("shows a faulty axis's name as text in the sidebar", async () => {
    const { editor } = await open({ name: "faulty", axes: [{ index: 0, name: "<b id=bold>x", speed: -1 }] });
    await editor.close();
    await editor.page.evaluate(() => RED.sidebar.config.show());
    await editor.page
      .locator(".red-ui-palette-node-config", { hasText: "faulty" })
      .locator("svg")
      .last()
      .hover();
    assert.match(
      await editor.page.locator(".red-ui-popover", { hasText: "cannot be" }).innerText(),
      /b id=bold/,
    );
    assert.equal(await editor.page.locator("#bold").count(), 0);
  });

  it("shows blending as on unless it was saved as off, and saves what it shows", async () => {
    for (const [saved, shown] of [
      [undefined, true],
      ["", true],
      [true, true],
      [false, false],
      ["false", false],
    ]) {
      const old = { backend: "library", arcReversed: true, latchBase: "0", axes: [{ index: 0 }] };
      const { editor, id } = await open({ ...old, blending: saved });
      assert.equal(await editor.row("blending").locator("input").isChecked(), shown);
      await editor.close();
      assert.equal(readCard(await editor.saved(id)).blending, shown);
      assert.deepEqual(await editor.problemsOf(id), []);
    }
  });

  it("warns of the reset where the library is chosen", async () => {
    const { editor } = await open({ backend: "library", axes: [{ index: 0 }] });
    assert.match(await editor.row("library").innerText(), /every servo goes off.*needs a brake/);
    assert.match(await editor.row("cardNo").innerText(), /a search resets every PCI/);
    await editor.close("cancel");
  });

  it("takes a setting from the environment", async () => {
    const { editor, id, problem } = await open({ axes: [{ index: 0, name: "x" }] });
    await editor.type("pulsesPerUnit", "${SCALE}");
    assert.equal(await problem(), "");
    await editor.close();
    assert.deepEqual(await editor.problemsOf(id), []);
  });
});
