import assert from "node:assert/strict";
import { eventually } from "../../support/wait";
import { openPanel, TABLE, type Session } from "./panel";

export function jogging(session: Session) {
  async function ready() {
    const { page } = session.editor;
    const panel = await openPanel(page, session.red);
    await panel.enable();
    return { page, ...panel };
  }

  it("enables, homes and steps an axis, and traces it", async () => {
    const { bar, axis, press, shows, routes, failure } = await ready();
    await shows("y", "not homed");
    await press("y", "Home");
    await shows("y", "homed");
    await shows("y", "standstill");
    await axis("y").getByLabel("Step in mm").fill("1,5");
    await press("y", "One step the positive way");
    assert.match(await failure.innerText(), /y: Step in mm cannot be "1,5"/);
    await axis("y").getByLabel("Step in mm").fill("0.4");
    await press("y", "One step the positive way");
    await shows("y", "0.400");
    await shows("y", "standstill");
    await axis("y").getByLabel("Step in mm").fill("3");
    await press("y", "One step the negative way");
    await failure.getByText("-2.6 mm is beyond the soft limit").waitFor();
    assert.equal((await routes.status(1)).command, 0.4);

    await bar.getByText("Trace", { exact: true }).click();
    await bar.getByLabel("Traced axis").selectOption("y");
    await bar.getByText("Pause").click();
    const plot = bar.locator(".u-over");
    await plot.hover({ position: { x: (await plot.boundingBox()).width - 1, y: 20 } });
    await bar.locator(".u-series", { hasText: "Position, mm" }).getByText("0.400").waitFor();
    await bar.getByText("Trace", { exact: true }).click();
  });

  it("trips an input, shows the fault and its record, and resets it", async () => {
    const { page, bar, axis, press, shows, stop } = await ready();
    await bar.getByText("Simulated inputs").click();
    const alarm = bar.getByRole("group", { name: "y", exact: true }).getByText("alarm");
    await alarm.click();
    await axis("y").getByLabel("Drive alarm: active").waitFor();
    await axis("y").getByText("the drive reports an alarm").waitFor();
    assert.equal(await alarm.getAttribute("aria-pressed"), "true");
    assert.equal(await axis("x").getByLabel("Drive alarm: not active").count(), 1);

    await bar.getByText("Flight recorder").click();
    await bar.locator(".m114-record").getByText("fault DRIVE_ALARM").waitFor();
    const [download] = await Promise.all([page.waitForEvent("download"), bar.getByLabel("Download").click()]);
    const { entries } = JSON.parse(Buffer.concat(await (await download.createReadStream()).toArray()));
    assert.ok(entries.some(({ kind, name }) => kind === "fault" && name === "DRIVE_ALARM"));
    assert.ok(
      await bar.locator(".m114-body").evaluate((body) => (body.scrollTo(0, 1e6), body.scrollTop > 0)),
    );
    const { x, y } = await stop.boundingBox();
    assert.equal(
      await page.evaluate(([x, y]) => document.elementFromPoint(x, y).textContent, [x + 9, y + 9]),
      "Stop all axes",
    );

    await press("y", "Reset");
    await shows("y", "standstill");
    assert.equal(await alarm.getAttribute("aria-pressed"), "false");
    for (const fold of ["Flight recorder", "Simulated inputs"]) await bar.getByText(fold).click();
  });

  it("shows a stop and an alarm, says why it refuses, and moves no button meanwhile", async () => {
    const { bar, stop, press, failure, routes, machine, machineShows, resetMachine } = await ready();
    const places = () =>
      bar
        .locator(".m114-body button:visible")
        .evaluateAll((buttons) => buttons.map(({ offsetLeft, offsetTop }) => [offsetLeft, offsetTop]));
    const before = await places();
    await stop.click();
    await machineShows("stopped");
    await routes.give("simulate", { axis: "x", signal: "alarm", value: true });
    await machine.getByText(/A stop was given.*x: the drive reports an alarm/s).waitFor();
    for (const label of ["Enable", "One step the positive way"]) {
      await press("y", label);
      await failure.getByText("The machine is stopped").waitFor();
    }
    assert.deepEqual(await places(), before);
    await resetMachine();
    await machine.getByText("alarm").waitFor({ state: "hidden" });
    assert.deepEqual(await places(), before);
    // The refusal of Enable.
    assert.match(session.editor.errors.pop(), /status of 400/);
  });

  it("shows the scan's period, and its warning", async () => {
    const { page, bar, jogButton } = await ready();
    await bar.getByText(/^scan \d+ ms$/).waitFor();
    const before = await jogButton.boundingBox();
    await page.route("**/m114/live", async (route) => {
      const json = await (await route.fetch()).json();
      for (const { status } of json.card.axes)
        status.scan = { period: 16, warning: "Too slow for a capture." };
      await route.fulfill({ json });
    });
    await bar.getByText("scan 16 ms").waitFor();
    await bar.getByText("Too slow for a capture.").waitFor();
    assert.deepEqual(await jogButton.boundingBox(), before);
    await page.unrouteAll({ behavior: "wait" });
  });

  it("jogs while held, and releases on pointer up, pointer cancel and each loss of focus", async () => {
    const { page, holdJog, jogButton, untilState, record, routes } = await ready();
    const letGo = {
      up: () => page.mouse.up(),
      cancel: () => jogButton.dispatchEvent("pointercancel"),
      "the button's focus": () => jogButton.blur(),
      "the window's focus": () => page.evaluate(() => window.dispatchEvent(new Event("blur"))),
    };
    const lastJog = async () =>
      (await record()).findLast(({ kind, name }) => kind === "command" && name === "jog").request;
    for (const [how, action] of Object.entries(letGo)) {
      const before = (await routes.status()).command;
      await holdJog();
      // A tenth of the usual 40 mm/s.
      const { velocity, press } = await lastJog();
      assert.equal(velocity, 4, how);
      await action();
      // A lapsed lease would stop it too, so the release itself is looked for.
      const isRelease = ({ request }) => request?.velocity === 0 && request.press === press;
      await eventually(
        async () => (await record()).some(isRelease),
        () => how,
      );
      await untilState("standstill");
      assert.ok((await routes.status()).command > before, how);
    }
    await page.mouse.up();
  });

  it("jogs by the keyboard, and stays stopped after another client's stop with the key still down", async () => {
    const { page, jogButton, untilState, record, routes, resetMachine } = await ready();
    await jogButton.focus();
    await page.keyboard.down("Space");
    await untilState("continuous");
    await routes.post("stop");
    await untilState("standstill");
    const { command } = await routes.status();
    const from = (await record()).at(-1).number;
    // The key repeats.
    await page.keyboard.down("Space");
    const ignored = async () =>
      (await record()).filter(({ number, result }) => number > from && result?.jog === "ignored");
    await eventually(async () => (await ignored()).length >= 3);
    assert.equal((await routes.status()).command, command);
    await page.keyboard.up("Space");
    await resetMachine();
  });

  it("sends the stop past a step that is held up, and that step then moves nothing", async () => {
    const { page, press, stop, routes, record, resetMachine } = await ready();
    const { command } = await routes.status();
    const from = (await record()).at(-1).number;
    let held;
    await page.route("**/m114/command", (route) => (held = route.request().postDataJSON()));
    await press("x", "One step the positive way");
    await eventually(() => held);
    await Promise.all([page.waitForResponse("**/m114/stop"), stop.click()]);
    await page.unrouteAll();
    await resetMachine();
    // With a recent time, so that it is the stop which cancels it and not its age.
    await routes.post("command", { ...held, time: (await routes.live()).card.stamp.time });
    const end = await eventually(async () =>
      (await record()).find(
        ({ number, kind, name }) => number > from && kind === "outcome" && name === "move",
      ),
    );
    assert.equal(end.result.reason, "stopped");
    assert.equal((await routes.status()).command, command);
  });

  it("marks its readouts stale, and ends a jog, when the connection stalls or drops", async () => {
    const { page, bar, axis, stop, failure, holdJog, jogButton, untilState } = await ready();
    const staleNote = bar.getByText("Not live");
    for (const trouble of [() => undefined, (route) => route.abort()]) {
      await holdJog();
      const stalled = [];
      await page.route("**/m114/*", (route) => stalled.push(route) && trouble(route));
      await untilState("standstill");
      await staleNote.waitFor();
      await page.mouse.up();
      assert.equal(
        await axis("x")
          .locator(".m114-position")
          .evaluate((one) => getComputedStyle(one).textDecorationLine),
        "line-through",
      );
      assert.deepEqual([await jogButton.isEnabled(), await stop.isEnabled()], [false, true]);
      if (trouble.length > 0) {
        await stop.click();
        await failure.getByText("The stop was not confirmed").waitFor();
        // It is tried three times. A try after the connection is back would stop the machine.
        await eventually(
          () => stalled.filter((route) => route.request().url().endsWith("/stop")).length === 3,
        );
      }
      await Promise.allSettled(stalled.map((route) => route.abort()));
      await page.unrouteAll({ behavior: "ignoreErrors" });
      await staleNote.waitFor({ state: "hidden" });
      await untilState("standstill");
    }
    const { errors } = session.editor;
    errors.splice(0, Infinity, ...errors.filter((error) => !error.includes("ERR_FAILED")));
  });

  it("tries a lost stop again, and takes its warning back when it arrives", async () => {
    const { page, stop, failure, resetMachine } = await ready();
    const tries = [];
    await page.route("**/m114/stop", (route) => (tries.push(route) === 1 ? route.abort() : undefined));
    await stop.click();
    const warning = failure.getByText("The stop was not confirmed");
    await warning.waitFor();
    await (await eventually(() => tries[1])).continue();
    await warning.waitFor({ state: "hidden" });
    await page.unrouteAll();
    await resetMachine();
    assert.match(session.editor.errors.pop(), /ERR_FAILED/);
  });

  it("asks for no reading while it is out of view", async () => {
    const { page, bar, routes } = await ready();
    await page.evaluate(() => RED.sidebar.show("info"));
    await bar.and(page.locator(".m114-stale")).waitFor({ state: "attached" });
    const asked = [];
    const note = (request) => request.url().includes("m114/") && asked.push(request.url());
    page.on("request", note);
    // In view, it would have asked ten times while the runtime's clock goes on by a second.
    const clock = async () => (await routes.live(TABLE.id)).card.stamp.time;
    const from = await clock();
    await eventually(async () => (await clock()) > from + 1000);
    page.off("request", note);
    assert.deepEqual(asked, []);
  });

  // This is the last of the session, since it leaves no tab.
  it("stops the axis when the tab is closed in mid-jog", async () => {
    const { page, holdJog, untilState, record } = await ready();
    await holdJog();
    // A page that closes may get no release out, so this one's is dropped.
    await page.evaluate(() => {
      const { send } = XMLHttpRequest.prototype;
      XMLHttpRequest.prototype.send = function (body) {
        if (!body?.includes('"velocity":0')) send.call(this, body);
      };
    });
    await page.close();
    await untilState("standstill");
    const end = (await record()).findLast(({ result }) => result?.jog === "ended");
    assert.equal(end.result.reason, "lease");
  });
}
