import assert from "node:assert/strict";
import { GANTRY, TAB } from "../support/editor-page";
import { machine, X } from "../support/machine";
import { editorSession } from "./session";

const [x, y, z] = GANTRY.axes;
const CARD = { ...GANTRY, axes: [x, y, { ...z, pulsesPerUnit: "${SCALE}" }] };

describe("changes to a card's axes", () => {
  const session = editorSession([CARD]);
  let made = 0;
  const axis = (place: number) => session.editor.tray.locator(".m114-axis").nth(place);
  const press = (place: number, words: string) => axis(place).locator("button", { hasText: words }).click();

  async function open(properties: object): Promise<string> {
    const id = `card${made++}`;
    await session.editor.add({ id, type: "m114-card", ...properties });
    await session.editor.edit(id);
    return id;
  }

  it("copies an axis to a free index and name", async () => {
    const { editor } = session;
    const id = await open({ axes: [{ ...X, note: "kept" }] });
    await press(0, "Copy this axis");
    await editor.type("speed", "7", axis(1));
    await editor.close();
    assert.deepEqual((await editor.saved(id)).axes, [
      { ...X, note: "kept" },
      { ...X, note: "kept", index: 1, name: "y", speed: "7" },
    ]);
  });

  it("reverses an axis, so that the motor turns the other way and the encoder agrees", async () => {
    const { editor } = session;
    const id = await open({ axes: [X] });
    await press(0, "Reverse its direction");
    assert.match(await axis(0).locator(".m114-note").innerText(), /limit switches.*homing.*soft limits/s);
    await editor.close();
    const m = await machine({ axes: (await editor.saved(id)).axes });
    await m.run("move", {
      axis: "x",
      mode: "relative",
      position: 2,
      profile: "trapezoid",
      whenBusy: "queue",
    });
    assert.equal(m.status().position, 2);
    assert.equal(m.sim.axes[0].machine.position, -200);

    await editor.edit(id);
    await press(0, "Reverse its direction");
    assert.equal(await axis(0).locator(".m114-offer").count(), 0, "The standard wiring suits it again.");
    await press(0, "Reverse its direction");
    await press(0, "Wire the simulator");
    await editor.close();
    assert.equal((await editor.saved(id)).wiring, "as-set");
  });

  it("changes nothing where it cannot reverse both the pulses and the encoder", async () => {
    const { editor } = session;
    const axes = [
      { index: 0, pulseMode: "cw-ccw-rising" },
      { index: 1, encoderReversed: "${REVERSED}" },
      { index: 2 },
    ];
    const id = await open({ backend: "library", axes });
    await editor.unfold();
    for (const [place, reason] of [/CW\/CCW/, /environment variable/, /MyLink file/].entries()) {
      if (place === 2) await editor.type("iniFile", "card.ini");
      await press(place, "Reverse its direction");
      assert.match(await axis(place).locator(".m114-note").innerText(), reason);
    }
    await editor.close();
    assert.deepEqual((await editor.saved(id)).axes, axes);
  });

  it("says which changes from the deployed settings cost the homing", async () => {
    const { editor, red } = session;
    const cost = editor.page.locator(".m114-cost > *");
    await editor.edit(CARD.id);
    await editor.unfold();
    await editor.type("pulsesPerUnit", "500", axis(0));
    await cost.waitFor();
    await editor.type("pulsesPerUnit", "625.0", axis(0));
    await editor.type("speed", "20", axis(0));
    await editor.type("name", "lift", axis(2));
    assert.deepEqual(await cost.allTextContents(), []);
    await editor.row("homeDirection", axis(2)).locator("select").selectOption("positive");
    await editor.tray.locator(".red-ui-editableList-item-remove").nth(1).click();
    await editor.close();

    // The form is compared with what runs, and not with what it opened with.
    await editor.edit(CARD.id);
    await cost.first().waitFor();
    assert.deepEqual(await cost.allTextContents(), [
      "After a deploy, axis lift is disabled and not homed, because you changed “Homing: Direction”.",
      "A deploy switches axis y off, because you removed it.",
    ]);
    await editor.type("cardNo", "3");
    assert.match(await cost.innerText(), /“Card number”\. All of its axes are then disabled and not homed/);
    await editor.close("cancel");

    await red.deploy([TAB, { ...(await editor.saved(CARD.id)), model: "PCE-M114GL" }]);
    await editor.edit(CARD.id);
    assert.match(await cost.innerText(), /because you changed “Simulated model”\./);
    await editor.close("cancel");
  });
});
