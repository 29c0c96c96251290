// What the forms ask of the running card.
import assert from "node:assert/strict";
import { needsCompiler, startNativeRig } from "../../support/native/rig";
import { eventually } from "../../support/wait";
import { openPanel, TABLE } from "./panel";
import type { Session } from "./panel";

export function forms(session: Session) {
  let rig;
  after(() => rig?.close());

  async function open(id: string, type: string, properties: object) {
    const { editor } = session;
    await editor.add({ ...(await editor.defaultsOf(type)), id, type, card: TABLE.id, ...properties });
    await editor.edit(id);
    return editor;
  }

  it("teaches a move the position that the sidebar has stepped to, with the form open", async () => {
    const { axis, press, shows, routes, enable, untilState } = await openPanel(
      session.editor.page,
      session.red,
    );
    await enable();
    await routes.give("axis", { axis: "x", action: "set-position", value: 12 });
    await shows("x", "12.000");
    const editor = await open("taught", "m114-move", { axis: "y", position: "payload", positionType: "msg" });
    const teach = editor.tray.getByText("Use this position");
    await teach.click();
    await editor.tray.getByText("The axis is not homed").waitFor();

    await axis("x").getByLabel("Step in mm").fill("0.8");
    await press("x", "One step the positive way");
    await shows("x", "12.800");
    await untilState("standstill");
    await editor.type("axis", "x");
    await teach.click();
    await eventually(
      async () => (await editor.row("position").locator("input:visible").inputValue()) !== "payload",
    );
    await editor.close();
    const { position, positionType } = await editor.saved("taught");
    assert.deepEqual([position, positionType], ["12.8", "num"]);
  });

  it("draws a path to scale, and shows its faulty line", async () => {
    const { routes, shows } = await openPanel(session.editor.page, session.red);
    await routes.give("axis", { axis: "all", action: "set-position", value: 0 });
    await shows("x", "0.000");
    const editor = await open("drawn", "m114-path", { format: "gcode", program: "G1 X60 F600\nY20\nX0\nY0" });
    const drawing = editor.tray.locator(".m114-drawing");
    await drawing.getByText("x 0 to 60, y 0 to 20. 160 long").waitFor();
    const { width, height } = await drawing
      .locator(".m114-feed")
      .evaluate((path) => ({ width: path.getBBox().width, height: path.getBBox().height }));
    assert.ok(Math.abs(width / height - 3) < 0.01, `${width} by ${height}`);

    await editor.type("program", "G0 X1\nG4 P500");
    await drawing.getByText(/^Line 2: P500 waits 500 seconds/).waitFor();

    await editor.type("program", "G1 X60 F600\nG1 Y20\nG41 (<b id=bold>)\nX0");
    await drawing.getByText(/^Line 3: .*G41/).waitFor();
    await drawing.getByText("Show line 3").click();
    const selected = (box) => box.value.slice(box.selectionStart, box.selectionEnd);
    assert.equal(await editor.row("program").locator("textarea").evaluate(selected), "G41 (<b id=bold>)");
    assert.equal(await editor.page.locator("#bold").count(), 0);
    assert.equal(await drawing.locator(".m114-fault-mark").count(), 1);
    await editor.close("cancel");
  });

  it("detects the cards of a library that is not deployed, and works out pulses per unit", async function () {
    needsCompiler(this);
    rig = await startNativeRig({ cards: [{ cardNo: 5, model: "PCE-M118GL", axes: [] }] });
    const axes = [{ index: 0, name: "x", unit: "mm" }];
    const editor = await open("found", "m114-card", { backend: "library", library: rig.library, axes });
    await editor.tray.getByText("Detect cards").click();
    await editor.tray.getByText("5: PCE-M118GL, 8 axes").click();

    await editor.tray.getByText("Work it out from the motor").click();
    // 200 steps × 16 through a 3 to 1 gear are 9,600 pulses for the screw's 5 mm.
    const motor = { motorPulses: "200", microsteps: "16", motorTurns: "3", travel: "5" };
    for (const [field, text] of Object.entries(motor)) await editor.type(field, text);
    await editor.tray.getByText("1920 pulses per mm").waitFor();
    await editor.tray.getByText("Use this", { exact: true }).click();
    await editor.close();
    const saved = await editor.saved("found");
    assert.deepEqual([saved.cardNo, saved.axes], ["5", [{ ...axes[0], pulsesPerUnit: "1920" }]]);
  });
}
