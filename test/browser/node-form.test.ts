import assert from "node:assert/strict";
import { GANTRY } from "../support/editor-page";
import { editorSession } from "./session";

const MARKUP = "<b id='bold'>&amp;</b>";
const ODD_CARD = {
  id: "odd",
  type: "m114-card",
  name: MARKUP,
  cardNo: 1,
  axes: [{ index: 0, name: MARKUP, unit: MARKUP }],
};

describe("a node's form", () => {
  const session = editorSession([GANTRY, ODD_CARD]);
  let made = 0;

  async function open(type: string, properties: object = {}) {
    const { editor } = session;
    const id = `node${made++}`;
    await editor.add({ id, type: `m114-${type}`, name: "", card: GANTRY.id, ...properties });
    await editor.edit(id);
    return { editor, id };
  }
  const problem = (field: string) =>
    session.editor.row(field).locator(".m114-problem:not(.m114-below > *)").textContent();
  const press = (field: string, name: string) =>
    session.editor.row(field).getByRole("button", { name, exact: true }).click();

  it("lets a new path limit its speed, and leaves a saved one refusing", async () => {
    const { editor, id } = await open("path", { program: '[{"target": [1]}]' });
    await editor.unfold();
    assert.match(await editor.row("overspeed").innerText(), /Refuse the program/);
    await editor.close();
    assert.equal((await editor.saved(id)).overspeed, undefined);
    assert.equal((await editor.defaultsOf("m114-path")).overspeed, "limit");
  });

  it("refuses what the runtime would refuse, in the form and on the canvas", async () => {
    const { editor, id } = await open("move", { axis: "x" });
    assert.match(await problem("position"), /^Position is empty/);
    await editor.type("position", "1,5");
    await editor.type("speed", "0");
    assert.match(await problem("position"), /^Position cannot be "1,5"/);
    assert.match(await problem("speed"), /above 0/);
    await editor.close();
    assert.equal((await editor.problemsOf(id)).length, 2);

    await editor.edit(id);
    await editor.type("position", "1.5");
    await editor.type("speed", "");
    await editor.close();
    assert.deepEqual(await editor.problemsOf(id), []);
    assert.equal(await editor.labelOf(id), "move x to 1.5 mm");
  });

  it("saves a value's source, and keeps nothing after Cancel", async () => {
    const { editor, id } = await open("move", { axis: "x", position: 5 });
    await editor.type("position", "6");
    await editor.close("cancel");
    assert.equal((await editor.saved(id)).position, 5);

    await editor.edit(id);
    await editor.choose("mode", "By a distance");
    assert.equal(await editor.row("position").locator("label").textContent(), "Distance");
    await editor.choose("position", "msg.", "type");
    await editor.type("position", "payload.step");
    await editor.close();
    const { mode, position, positionType } = await editor.saved(id);
    assert.deepEqual([mode, position, positionType], ["relative", "payload.step", "msg"]);
    assert.equal(await editor.labelOf(id), "move x by msg.payload.step");
  });

  it("keeps every kind of saved value, even one that it refuses", async () => {
    const fields = {
      ...{ axis: 1, mode: "sideways", position: "payload * 2", positionType: "jsonata" },
      ...{ speed: "FEED", speedType: "env", accel: "ramp", accelType: "flow", decel: "9", decelType: "json" },
      ...{ profile: " S-Curve", whenBusy: "policy", whenBusyType: "global", after: ["x", 2] },
    };
    const { editor, id } = await open("move", fields);
    assert.ok(await editor.row("accel").isVisible(), "A folded field that is set is shown.");
    await editor.close();
    const saved = await editor.saved(id);
    assert.deepEqual(saved, { ...saved, ...fields });
    assert.match((await editor.problemsOf(id)).join("|"), /^Move cannot be "sideways"[^|]*$/);
  });

  it("lists axes in the order in which they are pressed, and refuses a stranger", async () => {
    const { editor, id } = await open("home");
    await editor.type("axis", "x,q");
    assert.match(await problem("axis"), /no axis "q"/);
    for (const name of ["all", "z", "y", "x", "y"]) await press("axis", name);
    assert.equal(await problem("axis"), "");
    await editor.close();
    assert.equal((await editor.saved(id)).axis, "z,x");
  });

  it("shows and asks for only the fields that apply", async () => {
    const { editor, id } = await open("axis", { axis: "all" });
    const rows = () =>
      editor.tray.locator("[data-field]:visible").evaluateAll((all) => all.map((row) => row.dataset.field));
    assert.deepEqual(await rows(), ["axis", "action"]);
    await editor.choose("action", "Set a counter");
    assert.deepEqual(await rows(), ["axis", "action", "counter", "source", "value"]);
    await editor.choose("counter", "Following error");
    assert.deepEqual(await rows(), ["axis", "action", "counter", "value"]);
    await editor.choose("action", "Disable");
    await editor.close();
    assert.deepEqual(await editor.problemsOf(id), []);
  });

  it("offers a status's values, and the way back to all of them", async () => {
    const { editor, id } = await open("status");
    await editor.choose("property", "home switch");
    await editor.close();
    assert.equal((await editor.saved(id)).property, "signals.home");
    await editor.edit(id);
    await editor.choose("property", "Everything");
    await editor.close();
    assert.equal((await editor.saved(id)).property, "");
  });

  it("judges fields together", async () => {
    const { editor, id } = await open("simulate", { signal: "alarm", axis: "x", value: "true" });
    assert.equal(await problem("value"), "");
    await editor.choose("signal", "Lost steps");
    assert.match(await problem("value"), /takes a number/);
    await editor.close();
    assert.match((await editor.problemsOf(id)).join(), /takes a number/);
  });

  it("shows names and units as text", async () => {
    const { editor, id } = await open("move", { card: ODD_CARD.id, position: 1 });
    await press("axis", MARKUP);
    assert.equal(await editor.row("position").locator(".m114-unit").textContent(), MARKUP);
    await editor.choose("mode", "By a distance");
    await editor.close();
    assert.equal(await editor.labelOf(id), `move ${MARKUP} by 1 ${MARKUP}`);

    await editor.edit(ODD_CARD.id);
    assert.equal(await editor.tray.locator(".m114-axis > summary").textContent(), `${MARKUP} (axis 0)`);
    assert.equal(await editor.page.locator("#bold").count(), 0);
    await editor.close("cancel");
  });

  it("shows a faulty value as text, in the form and in the node's tooltip", async () => {
    const { editor, id } = await open("move", { axis: "x", position: MARKUP, mode: MARKUP, x: 700, y: 100 });
    assert.ok((await problem("position")).includes(MARKUP));
    await editor.row("mode").locator(".red-ui-typedInput-option-trigger").click();
    assert.equal(await editor.page.locator("#bold").count(), 0);
    await editor.page.locator(".red-ui-typedInput-options:visible a").last().click();
    await editor.close();
    await editor.page.locator(`#${id} .red-ui-flow-node-error`).hover();
    await editor.page.locator(".red-ui-flow-port-tooltip").waitFor();
    assert.equal(await editor.page.locator("#bold").count(), 0);
  });
});
