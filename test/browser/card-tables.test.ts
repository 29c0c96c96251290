import assert from "node:assert/strict";
import { readCard } from "../../lib/contract/card-settings";
import { LARGE_CARD } from "./large-card";
import { editorSession } from "./session";

describe("the tables in the card's form", () => {
  const session = editorSession();
  let made = 0;

  async function open(tab: string, properties: object) {
    const { editor } = session;
    const id = `card${made++}`;
    await editor.add({ type: "m114-card", name: "", axes: [{ index: 0, name: "x" }], ...properties, id });
    await editor.edit(id);
    const show = (name: string) => editor.tray.getByRole("tab", { name }).click();
    await show(tab);
    const rows = editor.tray.locator(".m114-table-row:visible");
    return {
      ...{ editor, id, show, rows, keys: editor.page.keyboard },
      cell: (row: number, column: string) => rows.nth(row).locator(`[data-column="${column}"]`),
      act: (row: number, action: string) => rows.nth(row).locator(`[data-action="${action}"]`).click(),
      press: (name: string) => editor.tray.locator(".m114-toolbar:visible button", { hasText: name }).click(),
      /** Each faulty row's number, marked cells and message. */
      errors: () =>
        rows.evaluateAll((all) =>
          all
            .filter((row) => row.querySelector(".m114-problem").textContent)
            .map((row) => {
              const cells = [...row.querySelectorAll("[aria-invalid]")].map(({ dataset }) => dataset.column);
              return `${row.querySelector("th").textContent} ${cells}: ${row.querySelector(".m114-problem").textContent}`;
            }),
        ),
    };
  }

  it("builds a card's I/O, with free names and addresses", async () => {
    const { editor, id, show, rows, cell, act, press, keys } = await open("Inputs", {});
    for (let count = 0; count < 4; count++) await press("Add an input");
    await keys.type("slot09");
    await cell(3, "inverted").check();
    await act(3, "copy");
    await press("Add a flag");
    await act(5, "more");
    await rows.nth(5).getByLabel("Keep at a start").check();
    await show("Outputs");
    await press("Add an output");
    await cell(0, "offAt").selectOption("never");
    await show("Interlocks");
    await press("Add an interlock");
    await keys.type("output1");
    await cell(0, "needs").fill("not slot10, x <= 1");
    await editor.close();
    const saved = await editor.saved(id);
    // GPIO input 0 is the emergency input, and there are four channels.
    assert.deepEqual(saved.inputs, [
      ...[1, 2, 3].map((channel) => ({ name: `input${channel}`, channel })),
      { name: "slot09", slave: 1, bit: 0, inverted: true },
      { name: "slot10", slave: 1, bit: 1, inverted: true },
      { name: "flag1", keep: true },
    ]);
    assert.deepEqual(saved.outputs, [{ name: "output1", channel: 0, offAt: "never" }]);
    assert.deepEqual(readCard(saved).interlocks[0].guards, ["output1"]);
  });

  it("saves untouched rows as they were, and loses none to Cancel, undo or redo", async () => {
    const inputs = [
      { name: "<b id=bold>", channel: "2", inverted: "on", note: { a: 1 } },
      null,
      { name: "b" },
    ];
    const interlocks = [{ guards: ["x"], needs: ["b", "x <= 1"], mode: "Manual" }];
    const { editor, id, show, cell, act } = await open("Interlocks", { inputs, interlocks });
    assert.equal(await cell(0, "needs").inputValue(), "b, x <= 1");
    const before = await editor.saved(id);
    await cell(0, "needs").fill("bold");
    await show("Inputs");
    await cell(2, "name").fill("c");
    await act(0, "remove");
    await editor.close("cancel");
    assert.deepEqual(await editor.saved(id), before);

    await editor.edit(id);
    await show("Inputs");
    await cell(0, "debounce").fill("${BOUNCE}");
    await editor.close();
    const edited = [{ ...inputs[0], debounce: "${BOUNCE}" }, ...inputs.slice(1)];
    assert.deepEqual(await editor.saved(id), { ...before, inputs: edited });
    assert.equal(await editor.page.locator("#bold").count(), 0);

    // An undo or a redo makes Node-RED write its own `inputs`, the number of a node's ports.
    await editor.page.evaluate(() => RED.actions.invoke("core:undo"));
    assert.deepEqual(await editor.saved(id), before);
    await editor.page.evaluate(() => RED.actions.invoke("core:redo"));
    assert.deepEqual((await editor.saved(id)).inputs, edited);
  });

  it("shows each error at its row and cell", async () => {
    const { editor, id, show, press, errors } = await open("Inputs", {
      model: "PCE-M114GL",
      inputs: [
        { name: "X", channel: 1 },
        { name: "a", slave: "${SLAVE}", bit: 0 },
        { name: "b", slave: 1 },
        { name: "c", ring: 1, slave: 1, bit: 0 },
        { name: "d", after: -1 },
      ],
      outputs: [
        { name: "e", channel: 1 },
        { name: "f", channel: "1" },
      ],
    });
    const found = await errors();
    const wanted = [
      /^1 name: .*used twice/,
      /^3 slave,bit: /,
      /^4 ring: .*ring 1/,
      /^5 : “Simulated: after”/,
    ];
    assert.equal(found.length, wanted.length);
    for (const [at, pattern] of wanted.entries()) assert.match(found[at], pattern);
    for (let count = 0; count < 4; count++) await press("Next error (4)");
    assert.equal(await editor.page.locator(":focus").inputValue(), "-1");
    await show("Outputs");
    assert.match((await errors()).join("|"), /^2 channel,slave,bit: the outputs e and f share[^|]*$/);
    await editor.close();
    assert.match((await editor.problemsOf(id)).join(), /^input "X": the name "X" is used twice/);
  });

  it("keeps its headings in view at 64 rows, filters them, and suggests names", async () => {
    const { editor, id, show, rows, cell, errors, keys } = await open("Interlocks", LARGE_CARD);
    await editor.tray.getByRole("combobox", { name: "Needs 64", exact: true }).fill("z <= 1, not sensor6");
    const isOnTop = (element) => {
      const { x, y } = element.getBoundingClientRect();
      return document.elementFromPoint(x + 9, y + 9) === element;
    };
    assert.ok(await editor.tray.locator("#m114-interlocks-needs").evaluate(isOnTop));
    assert.ok(!(await cell(0, "needs").evaluate(isOnTop)), "The table has scrolled.");
    const offered = await editor.tray.locator(".m114-suggestions li").allTextContents();
    assert.deepEqual(offered, ["sensor6", "sensor60", "sensor61", "sensor62", "sensor63"]);
    for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await keys.press(key);
    // Tab leaves a name that is also the start of another.
    await keys.type(", valve1");
    await keys.press("Tab");

    await show("Inputs");
    await editor.tray.locator(".m114-filter:visible").fill("VALVE41");
    assert.equal(await rows.count(), 1);
    await cell(0, "name").fill("jam");
    await show("Interlocks");
    assert.match((await errors()).join("|"), /^42 needs: .*no input, output or flag "sensor41"[^|]*$/);
    await editor.close();
    const saved = await editor.saved(id);
    assert.equal(saved.interlocks[63].needs, "z <= 1, not sensor60, valve1");
    assert.deepEqual(saved.inputs, LARGE_CARD.inputs.with(41, { ...LARGE_CARD.inputs[41], name: "jam" }));
  });

  it("moves and removes rows by keyboard and by pointer", async () => {
    const inputs = [..."abcd"].map((name) => ({ name }));
    const { editor, id, rows, cell, act, press, keys } = await open("Inputs", { inputs });
    const order = () =>
      rows.locator('[data-column="name"]').evaluateAll((all) => all.map(({ value }) => value).join(""));
    await cell(0, "name").focus();
    for (const key of ["Enter", "Alt+ArrowDown", "Alt+ArrowDown", "ArrowUp", "Alt+ArrowUp"])
      await keys.press(key);
    assert.equal(await order(), "adcb");
    await act(1, "remove");
    await keys.press("Enter");
    assert.equal(await order(), "ab");
    await press("Undo remove");
    assert.equal(await order(), "acb");

    const { mouse } = editor.page;
    const { x, y, height } = await rows.nth(0).boundingBox();
    await mouse.move(x + 10, y + 10);
    await mouse.down();
    await mouse.move(x + 10, y + 2.8 * height, { steps: 10 });
    await mouse.up();
    await editor.close();
    assert.deepEqual((await editor.saved(id)).inputs, [inputs[2], inputs[1], inputs[0]]);
  });
});
