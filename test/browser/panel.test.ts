import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { PHONE, TABLET } from "../support/panel-page";
import { eventually } from "../support/wait";
import { panelSession, PATIENT } from "./panel-session";

describe("the operator panel", () => {
  const session = panelSession();
  const { x, ask } = session;
  let panel, page;

  async function open() {
    panel = await session.open();
    page = panel.page;
  }

  const shows = (axis, text) =>
    page.locator(`.m114-readout[data-axis="${axis}"] output`).getByText(text, { exact: true }).waitFor();

  /** Lets several renewals' time pass, counted in the page's readings. */
  async function assertStaysAt({ position }) {
    const trace = page.locator(".m114-graph path").nth(1);
    for (let count = 0; count < 3; count++) {
      const before = await trace.getAttribute("d");
      await eventually(async () => (await trace.getAttribute("d")) !== before);
    }
    const now = (await ask("status")).x;
    assert.deepEqual([now.state, now.position], ["standstill", position]);
  }

  async function resetAfterStop(press = () => panel.button("Reset").click()) {
    const warning = page.locator(".m114-stop").getByText("Stopped: press Reset");
    await warning.waitFor();
    await page.locator(".m114-controls").getByText("A stop was given.").waitFor();
    await press();
    await warning.waitFor({ state: "hidden" });
  }

  describe("on a sound network", () => {
    before(async () => {
      await session.deploy(PATIENT);
      await open();
      await panel.prepare();
    });

    it("fits a 10-inch screen whole, and a phone's width with the stop in view", async () => {
      assert.ok(
        (await page.locator(".m114-alarms").evaluate((list) => list.getBoundingClientRect().bottom)) < 800,
      );
      await page.setViewportSize(PHONE.viewport);
      await panel.button("Clear the list").scrollIntoViewIfNeeded();
      await page.waitForFunction(() => scrollY > 0 && document.documentElement.scrollWidth <= innerWidth);
      const { y, height } = await panel.button("STOP").boundingBox();
      assert.ok(y >= 0 && y + height < PHONE.viewport.height);
      const sides = await page
        .locator(".m114 button, .m114-stop button")
        .evaluateAll((buttons) => buttons.flatMap((button) => [button.offsetWidth, button.offsetHeight]));
      assert.ok(Math.min(...sides) >= 44, "A button is too small for a finger.");
      await page.setViewportSize(TABLET.viewport);
    });

    it("steps by the chosen distance, and shows the position and the lamps", async () => {
      await panel.button("50", '[aria-label="Speed"]').click();
      await panel.button("10", '[aria-label="Step"]').click();
      await panel.button("x +").tap();
      await shows("x", "10.000");
      await x("standstill");
      await panel.button("0.1").click();
      await panel.button("x −").click();
      await shows("x", "9.900");
      await page.getByRole("img", { name: "x Servo on: on" }).waitFor();
      await panel.button("2", '[aria-label="Speed"]').click();
      await panel.button("Hold").click();
    });

    const RELEASES = {
      "the pointer comes up": () => page.mouse.up(),
      "the pointer is cancelled": () => panel.button("x +").dispatchEvent("pointercancel"),
      "the pointer slides off": () => page.mouse.move(5, 300),
      "the button loses the focus": () => panel.button("x +").blur(),
      "the window loses the focus": () => page.evaluate('window.dispatchEvent(new Event("blur"))'),
      "Escape is pressed": () => page.keyboard.down("Escape"),
    };
    for (const [when, release] of Object.entries(RELEASES)) {
      it(`jogs until ${when}`, async () => {
        const before = await x("standstill");
        await panel.hold("x +");
        await eventually(async () => (await x("continuous")).position > before.position);
        await release();
        const rest = await x("standstill");
        // The button is still down, and the reset must not set it going again.
        if (when.startsWith("Escape"))
          await resetAfterStop(() => panel.button("Reset").dispatchEvent("click"));
        await assertStaysAt(rest);
        await page.mouse.up();
      });
    }

    it("jogs while a key or a finger is down", async () => {
      await panel.button("x +").focus();
      await page.keyboard.down("Space");
      await x("continuous");
      await page.keyboard.up("Space");
      await x("standstill");

      const screen = await page.context().newCDPSession(page);
      const box = await panel.button("x +").boundingBox();
      const touchPoints = [{ x: box.x + 20, y: box.y + 20 }];
      for (const type of ["touchEnd", "touchCancel"]) {
        await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints });
        const { position } = await x("continuous");
        await eventually(async () => (await x("continuous")).position > position + 0.5);
        await screen.send("Input.dispatchTouchEvent", { type, touchPoints: [] });
        await x("standstill");
      }
    });

    it("uploads G-code in pieces, draws it, and runs it with progress, a pause and a wait", async () => {
      const padding = `(${"-".repeat(200)})\n`.repeat(6000);
      await panel.upload(
        "<b>big.nc",
        `G21 G90\nG0 X10 Y10\nG1 X16 F120\nM0\nG1 Y30 F6000\n${padding}G1 X10\n`,
      );
      await page.getByText("<b>big.nc").waitFor();
      await panel.phase("ready");
      await page.locator('.m114-feed[d="M10 -10L16 -10M16 -10L16 -30M16 -30L10 -30"]').waitFor();

      await panel.button("Start").click();
      await page.getByText(/Running · line 3 · \d+ %/).waitFor();
      await panel.button("Pause").click();
      await panel.phase("paused");
      const held = (await ask("status")).x;
      assert.ok(held.position < 16 && held.speed === 0, JSON.stringify(held));
      await panel.button("Resume").click();
      await page.getByText("Waiting at M0 · line 4").waitFor();
      await shows("x", "16.000");
      await panel.button("Resume").click();
      await page.getByText(/Finished.*100 %/).waitFor();
      await Promise.all([shows("x", "10.000"), shows("y", "30.000")]);
    });

    it("runs a program as a cycle: a disable holds it, and a stop ends it until a reset", async () => {
      await panel.upload("dwell.nc", "G21 G90\nG1 X20 F6000\nG4 P600\nG1 X10\n");
      await panel.phase("ready");
      await panel.button("Start").click();
      await shows("x", "20.000");
      assert.ok(await panel.button("x +").isDisabled());

      await panel.button("Disable").click();
      await page.getByText(/^\s*Held · line/).waitFor();
      await page.locator(".m114-alarms").getByText("disabled during the cycle").waitFor();
      await panel.button("Enable").click();
      await page.locator(".m114-state", { hasText: "disabled" }).first().waitFor({ state: "hidden" });
      await x("standstill");
      await panel.button("Resume").click();
      await page.getByText(/^\s*Running · line/).waitFor();

      await panel.button("STOP").click();
      await panel.phase("stopped");
      await page.locator(".m114-program button:disabled", { hasText: "Start" }).waitFor();
      await resetAfterStop();
      await page.locator(".m114-program button:enabled", { hasText: "Start" }).waitFor();
      await assertStaysAt({ position: 20 });
    });

    it("names a faulty line, and does not offer to start", async () => {
      await panel.upload("wide.nc", "G21 G90\nG1 X20 F600\nG1 X400\n");
      await page.getByText("Faulty · line 3").waitFor();
      await page.locator(".m114-program").getByText("soft limit of 300").waitFor();
      assert.ok(await panel.button("Start").isDisabled());
    });

    it("lists a fault with the axis's name as text, and recovers by Reset", async () => {
      const name = "<img src=x onerror=alert(1)>{{7*7}}";
      const rename = (node) =>
        node.type === "m114-card"
          ? { ...node, axes: [...node.axes, { ...node.axes[0], index: 3, name }] }
          : node;
      // Only the card changes, and the widgets have to follow it.
      await session.deploy(PATIENT, rename, "nodes");
      await page.locator(".m114-readout").getByText(name).waitFor();
      await ask("axis");
      await ask("simulate", { signal: "emergency", value: true });
      // A page that opens later gets the list too.
      await page.reload();
      await page.locator(".m114-alarms li", { hasText: `${name}: ` }).waitFor();
      await page.locator(".m114-stop").getByText("Fault").waitFor();
      assert.equal(await page.locator(".m114 img").count(), 0);

      await ask("simulate", { signal: "emergency", value: false });
      await panel.button("Reset").click();
      await eventually(async () => (await ask("status")).x.fault === null);
      await panel.button("Clear the list").click();
      await page.getByText("No alarms").waitFor();
    });
  });

  describe("on a network that fails", () => {
    const BRIEF = { LEASE: 2000, PATIENCE: 2000 };
    before(async () => {
      // `prepare` needs a machine that is not homed yet.
      await session.red.deploy([]);
      await session.deploy(BRIEF);
      await open();
      await panel.prepare();
    });

    async function jog() {
      await panel.live();
      await panel.hold("x +");
      await x("continuous");
    }

    for (const [failure, fail] of Object.entries({
      stalls: () => session.relay.stall("up", "down"),
      drops: () => session.relay.cut(),
    })) {
      it(`ends a jog for good when the connection ${failure}, and is stale while other motion keeps its time`, async () => {
        await jog();
        fail();
        // 40 mm at 80 mm/s, and 0.1 s lost to the two ramps at 800 mm/s².
        const { outcome, duration } = await ask("move", { position: 40, speed: 80 });
        assert.equal(outcome, "done");
        assert.ok(Math.abs(duration - 600) < 60, `It took ${duration} ms.`);
        await page.locator(".m114-readouts.m114-stale").waitFor();
        await page.getByText("No connection").waitFor();
        assert.equal(await panel.button("x +").getAttribute("aria-pressed"), "false");
        const rest = await x("standstill");

        session.relay.mend();
        await panel.live();
        await assertStaysAt(rest);
        await page.mouse.up();
      });
    }

    it("ignores a jog and a click that arrive late, but obeys a late stop", async () => {
      const rest = await x("standstill");
      const slow = ask("move", { position: 50, speed: 0.1 });
      session.relay.stall("up");
      await panel.button("Disable").click();
      await panel.button("STOP").click();
      await panel.hold("x +");
      await sleep(BRIEF.PATIENCE);
      session.relay.mend();
      assert.equal((await slow).reason, "stopped");
      await page.locator(".m114-controls").getByText("too late").waitFor();
      await page.locator(".m114-jog").getByText("too late").waitFor();
      await assertStaysAt(rest);
      await page.mouse.up();
      await resetAfterStop();
    });

    it("stops the axis when the tab closes in mid-jog", async () => {
      await jog();
      await page.close();
      assert.equal((await x("standstill")).fault, null);
    });
  });
});
