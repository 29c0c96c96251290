import assert from "node:assert/strict";
import { LARGE_CARD } from "./large-card";
import { editorSession } from "./session";

const card = (id: string, properties: object) => ({ id, type: "m114-card", machine: "cell", ...properties });
const axes = (...names: string[]) => names.map((name, index) => ({ index, name }));
const LOADER = card("loader-card", {
  ...{ name: "loader", axes: axes("lift"), inputs: [{ name: "door", channel: 1 }] },
  outputs: [{ name: "clamp", channel: 0 }],
});
const SPRAY = card("spray-card", { name: "spray", cardNo: 1, axes: axes("x", "y") });
const user = (id: string, type: string, fields: object) => ({
  ...{ id, type: `m114-${type}`, z: "tab", x: 200, y: 100, wires: [], card: SPRAY.id },
  ...fields,
});
const USERS = [
  user("own", "move", { axis: "1", position: 1 }),
  user("dynamic", "move", { axis: "lift", axisType: "msg", position: 1 }),
  user("moves", "move", { axis: "LIFT", position: 1 }),
  user("follows", "move", { axis: "x", position: 1, after: "y, lift" }),
  user("lifts", "point", { point: "first", lift: "lift" }),
  user("line", "interpolate", { axis: "payload", axisType: "msg", target: '{"lift": 1}' }),
  user("reacts", "interrupt", { reaction: "stop", reactionAxis: "all,lift" }),
  user("watches", "interrupt", { events: "input-on", channel: "2,door" }),
  user("sets", "io", { action: "set", output: "clamp", value: true }),
  user("waits", "io", { action: "wait", until: "not door, lift >= 1" }),
  user("switches", "interrupt", { reaction: "output", reactionChannel: "clamp", reactionValue: true }),
  user("channel", "interrupt", { reaction: "output", reactionChannel: "0", reactionValue: true }),
];
const NAMING_THE_AXIS = ["follows", "lifts", "line", "moves", "reacts", "waits"];

describe("names in the editor", () => {
  const session = editorSession([LOADER, SPRAY, ...USERS]);

  /** The marks as they stand. `problemsOf` would check the nodes again, and so hide a missed check. */
  const marks = () =>
    session.editor.page.evaluate(() => {
      const nodes = [];
      for (const each of ["eachNode", "eachConfig"]) RED.nodes[each]((node) => void nodes.push(node));
      const faulty = nodes.filter(({ valid }) => !valid);
      return Object.fromEntries(faulty.map(({ id, validationErrors }) => [id, validationErrors.join()]));
    });
  const marked = async () => Object.keys(await marks()).sort();
  const undo = () => session.editor.page.evaluate(() => RED.actions.invoke("core:undo"));

  async function change(id: string, edit: () => Promise<unknown>) {
    await session.editor.edit(id);
    await edit();
    await session.editor.close();
  }
  const renameAxis = (name: string) => change(LOADER.id, () => session.editor.type("name", name));

  it("marks what names a renamed axis of another card, until the undo", async () => {
    const { page } = session.editor;
    assert.deepEqual(await marks(), {});
    await renameAxis("hoist");
    assert.deepEqual(await marked(), NAMING_THE_AXIS);
    assert.match((await marks()).moves, /^Axis: the card and its machine have no axis "LIFT"/);
    await page.locator("#moves .red-ui-flow-node-error:not(.hide)").waitFor({ state: "attached" });
    await undo();
    assert.deepEqual(await marks(), {});
  });

  it("marks them when the card is deleted, and not when it is imported again", async () => {
    const { editor } = session;
    await editor.edit(LOADER.id);
    await editor.tray.getByRole("button", { name: "Delete" }).click();
    await editor.tray.waitFor({ state: "detached" });
    assert.deepEqual(await marked(), [...NAMING_THE_AXIS, "sets", "switches", "watches"].sort());
    assert.match((await marks()).watches, /no input, output or flag "door"/);
    await editor.add(LOADER);
    assert.deepEqual(await marks(), {});
  });

  it("marks nothing while a name comes from the environment", async () => {
    await renameAxis("${AXIS}");
    assert.deepEqual(await marks(), {});
    await undo();
    await change(LOADER.id, async () => {
      await session.editor.unfold();
      await session.editor.type("machine", "${MACHINE}");
    });
    assert.deepEqual(await marks(), {});
    await undo();
  });

  it("checks the cards of a machine against each other", async () => {
    const { editor } = session;
    const remove = (id: string) => editor.page.evaluate((id) => void RED.nodes.remove(id), id);
    await editor.add(
      card("third", { cardNo: 2, interlocks: [{ guards: "clamp", needs: "door, lift <= 1" }] }),
    );
    assert.deepEqual(await marks(), {});
    await renameAxis("hoist");
    assert.match((await marks()).third, /^interlock 1: “Needs”: there is no axis "lift"/);
    await undo();
    await remove("third");

    await editor.add({ ...LOADER, id: "spare", name: "spare", d: true });
    assert.deepEqual(await marks(), {});
    await editor.add(card("twin", { name: "twin", cardNo: 2, inputs: [{ name: "Lift" }] }));
    assert.match((await marks()).twin, /^input "Lift": card "loader" of the same machine has this name/);
    assert.match((await marks())[LOADER.id], /^axis "lift": card "twin" of the same machine/);
    await remove("twin");
    assert.deepEqual(await marks(), {});
  });

  it("offers a few names as buttons, and many in a list", async () => {
    const { editor } = session;
    const buttons = editor.page.locator('[data-field="channel"] .m114-picker button');
    await editor.edit("watches");
    assert.deepEqual(await buttons.allTextContents(), ["1", "2", "3", "all", "door"]);
    await editor.close("cancel");

    await editor.add(LARGE_CARD, user("many", "interrupt", { card: LARGE_CARD.id, events: "input-on" }));
    await editor.edit("many");
    assert.deepEqual(await buttons.allTextContents(), ["1", "2", "3", "all"]);
    await editor.type("channel", "1, 63");
    await editor.tray.getByRole("option", { name: "sensor63" }).click();
    await editor.close();
    assert.equal((await editor.saved("many")).channel, "1, sensor63");
    assert.deepEqual(await marks(), {});
  });
});
