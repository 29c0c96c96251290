import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TAB } from "../support/editor-page";
import { eventually } from "../support/wait";
import { editorSession } from "./session";
import { openPanel } from "./sidebar/panel";
import { STATION, withButton } from "./sidebar/station";

const ODD_NAMES = ["toString", "constructor", "气缸到位", "__name__ {a}"];
const POINT = "取料 <img src=x onerror=alert(1)>";
const MANY = Array.from({ length: 118 }, (_, n) => ({
  name: `sensor${n}`,
  slave: 3 + (n >> 4),
  bit: n % 16,
}));
const CARD = { ...STATION, inputs: [...STATION.inputs, ...ODD_NAMES.map((name) => ({ name })), ...MANY] };
const FLOWS = [CARD, ...withButton("start", { type: "m114-machine", action: "start" })];

describe("the sidebar of a whole machine", () => {
  const session = editorSession(FLOWS);
  const recipeFile = () => join(session.red.userDir, "m114", "recipes", "default.json");

  /** Every test begins with the machine idle, enabled and homed. */
  async function ready() {
    const { page } = session.editor;
    const panel = await openPanel(page, session.red);
    const { bar, shows, routes } = panel;
    const machine = bar.getByRole("region", { name: "Machine station" });
    const machineShows = (state: string) => machine.getByText(state, { exact: true }).waitFor();
    const button = (name: string, within = bar) => within.getByRole("button", { name, exact: true });
    /** A Reset counts only after the last stop was seen, and the page does not show a second one. */
    async function stopAndReset() {
      const { machines } = await routes.live();
      if (machines[0].state !== "stopped") await panel.stop.click();
      await machineShows("stopped");
      await button("Reset", machine).click();
      await machineShows("idle");
    }
    const untilHomed = () =>
      eventually(async () => {
        const { card, machines } = await routes.live();
        return (
          !machines[0].sequence &&
          card.axes.every(({ status }) => status.homed && status.state === "standstill")
        );
      });
    await stopAndReset();
    await panel.enable();
    await shows("z", "standstill");
    await bar.getByLabel(/^Move at/).selectOption("100");
    await routes.give("homeAll", { axis: "z, x" });
    await untilHomed();
    await machine.getByText("No cycle is running").waitFor();
    const signal = (name: string) => bar.locator(`[role="group"][aria-label="${name}"]`);
    return {
      ...panel,
      page,
      machine,
      machineShows,
      button,
      stopAndReset,
      untilHomed,
      signal,
      question: bar.getByRole("alertdialog"),
      lampShows: (name: string, state: string) =>
        signal(name)
          .getByRole("img", { name: `${name}: ${state}`, exact: true })
          .waitFor(),
      inject: (id: string) => fetch(`${session.red.url}inject/${id}`, { method: "POST" }),
      async goTo(name: string, text: string) {
        await panel.axis(name).getByLabel("Target in mm").fill(text);
        await panel.press(name, "Go");
      },
      async arrives(name: string, position: string) {
        await panel.axis(name).locator(".m114-position").getByText(position, { exact: true }).waitFor();
        await shows(name, "standstill");
      },
    };
  }

  it("goes to a position that is a plain number, and shows the following error", async () => {
    const { axis, goTo, arrives, failure, routes } = await ready();
    const before = (await routes.status()).command;
    for (const [text, cause] of [
      ["1,5", 'x: Target in mm cannot be "1,5"'],
      [" ", "x: Target in mm is empty"],
      ["301", "beyond the soft limit"],
    ]) {
      await goTo("x", text);
      await failure.getByText(cause).waitFor();
    }
    assert.equal((await routes.status()).command, before);
    for (const target of ["12.000", "8.000"]) {
      await goTo("x", target);
      await arrives("x", target);
    }
    await routes.give("simulate", { axis: "x", signal: "lost-steps", value: 0.4 });
    await axis("x").getByText("following error 0.400 mm, limit 5").waitFor();
    await routes.give("simulate", { axis: "x", signal: "lost-steps", value: -0.4 });
    assert.equal(await axis("z").getByText("following error").count(), 0);
  });

  it("homes in the order that it shows, remembers a changed one, and ends at a stop", async () => {
    const { page, bar, button, goTo, arrives, machine, stop, stopAndReset, untilHomed, failure, routes } =
      await ready();
    const order = bar.getByLabel("The order of Home all");
    assert.equal(await order.inputValue(), "z, x");
    await goTo("z", "30");
    await arrives("z", "30.000");
    const homings = async () =>
      (await routes.post("record", { card: CARD.id })).body.entries
        .filter(({ kind, name }) => kind === "command" && name === "home")
        .map(({ request }) => String(request.axis));
    const earlier = (await homings()).length;
    // A jammed axis goes on looking for its switch.
    const jam = (value: boolean) => routes.give("simulate", { axis: "z", signal: "stall", value });
    await jam(true);
    await button("Home all").click();
    await machine.getByText("Homing, in this order: z, x.").waitFor();
    await stop.click();
    await failure.getByText("Home all has ended without homing z, x.").waitFor();
    assert.deepEqual((await homings()).slice(earlier), ["z"]);
    await jam(false);
    await stopAndReset();
    await button("Home all").click();
    await untilHomed();
    assert.deepEqual((await homings()).slice(earlier), ["z", "z", "x"]);

    await order.fill("x, z");
    await page.reload();
    await page.locator("#red-ui-loading-progress").waitFor({ state: "hidden" });
    await page.getByText("Flow", { exact: true }).first().waitFor();
    await openPanel(page, session.red);
    assert.equal(await order.inputValue(), "x, z");
    await button("Use the default order: z, x").click();
    assert.equal(await order.inputValue(), "z, x");
  });

  it("offers Hold, Return and Resume where the state allows them, each in a place of its own", async () => {
    const { page, machine, machineShows, button, inject, jogButton, shows, failure, routes } = await ready();
    const offered = () => machine.getByRole("button").allInnerTexts();
    assert.deepEqual(await offered(), ["Reset"]);
    await inject("start");
    await machineShows("execute");
    assert.deepEqual(await offered(), ["Hold", "Reset"]);
    await button("Hold", machine).click();
    await machineShows("held");
    assert.deepEqual(await offered(), ["Return", "Resume", "Reset"]);
    // A second click, where Hold was.
    await page.mouse.down();
    await page.mouse.up();

    const heldAt = (await routes.status()).command;
    await jogButton.hover();
    await page.mouse.down();
    await eventually(async () => (await routes.status()).command > heldAt + 1);
    await page.mouse.up();
    await eventually(async () => (await routes.status()).state === "standstill");
    await shows("x", "standstill");
    await button("Resume", machine).click();
    await failure.getByText("Press Return, then Resume").waitFor();
    await button("Return", machine).click();
    await eventually(async () => {
      const { card, machines } = await routes.live();
      return card.axes[0].status.command === heldAt && !machines[0].sequence;
    });
    await button("Resume", machine).click();
    await machineShows("execute");
  });

  it("shows 128 names as text, filters them, and marks a lost slave's as unknown", async () => {
    const { bar, button, signal, lampShows, routes } = await ready();
    const shown = () => bar.locator(".m114-signal > .m114-lamp:visible").allInnerTexts();
    assert.equal((await shown()).length, 128);
    for (const name of ODD_NAMES) {
      await lampShows(name, "off");
      await button("On", signal(name)).click();
      await lampShows(name, "on");
    }
    assert.equal(await signal("red").getByRole("button").count(), 0);
    await bar.getByLabel("Filter by name").fill("PUSH, 气缸");
    assert.deepEqual(await shown(), ["pusherOut", "气缸到位", "pusher"]);
    await bar.getByText("3 of 128").waitFor();
    await routes.give("simulate", { signal: "slave-offline", slave: 1, value: true });
    await lampShows("pusherOut", "unknown");
    await routes.give("simulate", { signal: "slave-offline", slave: 1, value: false });
    await lampShows("pusherOut", "off");
    await bar.getByLabel("Filter by name").fill("");
  });

  it("switches an output, sets and releases a simulated input, and says what refuses", async () => {
    const { button, signal, lampShows, failure, stop } = await ready();
    await button("Off", signal("door")).click();
    await lampShows("door", "off");
    await button("On", signal("pusher")).click();
    await failure.getByText("The door is open").waitFor();
    await button("On", signal("door")).click();
    await lampShows("door", "on");
    await button("On", signal("pusher")).click();
    await lampShows("pusherOut", "on");
    await button("Off", signal("pusherOut")).click();
    await lampShows("pusherOut", "off");
    await button("Release this simulated input", signal("pusherOut")).click();
    await lampShows("pusherOut", "on");

    await stop.click();
    await lampShows("red", "on");
    await lampShows("pusher", "off");
    await button("On", signal("pusher")).click();
    await failure.getByText("The machine is stopped").waitFor();
  });

  it("asks before a clamp changes, with the stop in reach", async () => {
    const { button, signal, lampShows, question, stopAndReset } = await ready();
    await button("On", signal("clamp")).click();
    await button("Switch on", question).click();
    await lampShows("clamp", "on");
    await button("Off", signal("clamp")).click();
    await button("Cancel", question).click();
    await button("Off", signal("clamp")).click();
    await question.getByText("Switch clamp off?").waitFor();
    await stopAndReset();
    assert.equal(await question.count(), 0);
    await lampShows("clamp", "on");
  });

  it("keeps an Off behind a delayed On, and an output on while it is out of view", async () => {
    const { page, button, signal, lampShows, routes } = await ready();
    const arrived = [];
    await page.route("**/m114/command", async (route) => {
      const { value } = route.request().postDataJSON().values;
      if (value) await sleep(400);
      const response = await route.fetch();
      arrived.push(value);
      await route.fulfill({ response });
    });
    await button("On", signal("pusher")).click();
    await button("Off", signal("pusher")).click();
    await eventually(() => arrived.length === 2);
    assert.deepEqual(arrived, [true, false]);
    await page.unrouteAll({ behavior: "wait" });

    await button("On", signal("pusher")).click();
    await lampShows("pusher", "on");
    // This move would take minutes. Its end shows that the runtime has given the sidebar up.
    await page.getByLabel(/^Move at/).selectOption("1");
    await page.getByRole("region", { name: "x", exact: true }).getByLabel("Target in mm").fill("300");
    await button("Go", page.getByRole("region", { name: "x", exact: true })).click();
    await eventually(async () => (await routes.status()).state === "discrete");
    await page.evaluate(() => RED.sidebar.show("info"));
    await eventually(async () => (await routes.status()).state === "standstill");
    const { signals, axes } = (await routes.live()).card;
    assert.ok(axes[0].status.command < 300);
    assert.equal(signals.find(({ name }) => name === "pusher").value, true);
  });

  it("teaches a point, asks before it overwrites one, and goes there with the lift", async () => {
    const { bar, button, signal: row, goTo, arrives, question, routes } = await ready();
    const stored = () => JSON.parse(readFileSync(recipeFile(), "utf8")).points;
    async function standAt(x: string, z: string) {
      for (const [name, target] of [
        ["z", "0.000"],
        ["x", x],
        ["z", z],
      ]) {
        await goTo(name, target);
        await arrives(name, target);
      }
    }
    async function teachNew(name: string) {
      await bar.getByLabel("A new point's name").fill(name);
      await button("Teach", bar.locator(".m114-new-point")).click();
    }
    await bar.getByText("Recipe: default").click();
    await standAt("10.000", "20.000");
    await teachNew(POINT);
    await row(POINT).getByText("x 10, z 20").waitFor();
    assert.equal(await bar.locator("img").count(), 0);

    await standAt("30.000", "40.000");
    await teachNew(POINT.toUpperCase());
    await question.getByText("It is at x 10, z 20").waitFor();
    await button("Cancel", question).click();
    // The interlock would refuse x if z did not go up first.
    await button("Go", row(POINT)).click();
    await arrives("x", "10.000");
    await arrives("z", "20.000");
    assert.deepEqual(stored(), { [POINT]: { x: 10, z: 20 } });

    await eventually(async () => !(await routes.live()).machines[0].sequence);
    await goTo("z", "25");
    await arrives("z", "25.000");
    await button("Teach", row(POINT)).click();
    await button("Overwrite", question).click();
    await row(POINT).getByText("x 10, z 25").waitFor();
    assert.deepEqual(stored(), { [POINT]: { x: 10, z: 25 } });
  });

  it("shows a broken recipe's error, and the mended one's grid, whose Go a hold ends", async () => {
    const { bar, button, signal: row, arrives, shows, machine, routes } = await ready();
    mkdirSync(dirname(recipeFile()), { recursive: true });
    writeFileSync(recipeFile(), '{\n"points": {,}\n}');
    await bar.getByText("Recipe: default ⚠").waitFor();
    await bar.locator("[data-broken]").evaluate((section) => (section.open = true));
    await bar.getByText(/default\.json: .* line 2, column 12/).waitFor();
    assert.equal(await bar.getByLabel("A new point's name").isVisible(), false);

    const points = { first: { x: 40, z: 5 }, last: { x: 280, z: 5 } };
    const grids = { tray: { corners: ["first", "last"], count: [4] } };
    writeFileSync(recipeFile(), JSON.stringify({ points, grids }));
    await row("tray").getByLabel("Place").fill("1");
    await button("Go", row("tray")).click();
    await arrives("x", "120.000");
    await arrives("z", "5.000");

    await bar.getByLabel(/^Move at/).selectOption("1");
    await button("Go", row("last")).click();
    await shows("x", "moving");
    await button("Hold", machine).click();
    await machine.getByText("No cycle is running").waitFor();
    const [x, z] = (await routes.live()).card.axes.map(({ status }) => status);
    assert.deepEqual([x.command < 280, z.command, z.queued, z.state], [true, 0, 0, "standstill"]);
  });

  // The name `__proto__` comes by a deploy from outside: Node-RED's own search fails on a flow that it has loaded.
  it("follows a deploy that changes the names, and drops an open question", async () => {
    const { button, signal, lampShows, question } = await ready();
    await button("On", signal("clamp")).click();
    await question.waitFor();
    const outputs = CARD.outputs.map((one) => (one.name === "clamp" ? { ...one, name: "__proto__" } : one));
    await session.red.deploy([TAB, { ...CARD, outputs }, ...FLOWS.slice(1)]);
    await signal("__proto__").waitFor();
    await lampShows("door", "on");
    assert.equal(await question.count(), 0);
    await button("Off", signal("__proto__")).click();
    await button("Switch off", question).click();
    await lampShows("__proto__", "off");
  });
});
