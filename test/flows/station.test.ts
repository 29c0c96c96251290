// What must hold for the station example. The tests share one Node-RED, and each begins where the last one ended.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { EXAMPLE, Station } from "./station-bench";

describe("the station, in a real Node-RED", function () {
  this.timeout(120_000);
  const userDir = mkdtempSync(join(tmpdir(), "m114-station-"));
  const station = new Station(userDir);
  const alarms = async () => (await station.machine()).alarms;
  const stopsOf = (axis: string) =>
    station.events().flatMap((one) => (one.event === "stopped" && one.axis === axis ? one.position : []));

  /** Nothing has moved or gone on by the time that the simulated cylinders have ended their strokes. */
  async function assertStill(outputs: string[]) {
    const before = await station.atRest();
    await station.until(async () => {
      const io = await station.io();
      return io.pusherBack && !io.pusherOut && io.clampShut === io.clamp;
    });
    assert.deepEqual([await station.atRest(), await station.outputsOn()], [before, outputs]);
    return before;
  }

  async function resumeUntilItSprays() {
    await station.press("Resume");
    await station.untilIs("execute");
    assert.deepEqual(await station.outputsOn(), ["clamp", "flux"]);
    await station.until(async () => (await station.axes()).spx.speed > 0);
  }

  before(() => station.start());
  after(async () => {
    await station.red?.stop();
    rmSync(userDir, { recursive: true, force: true });
  });

  it("1: refuses a Start before the homing, and a second Start", async () => {
    assert.equal(await station.refusal("Start"), "NOT_ENABLED");
    await station.input("door", false);
    assert.equal(await station.refusal("Home"), "INTERLOCK");
    assert.equal(await station.refusal("Start"), "NOT_HOMED");
    await station.input("door", "none");
    await station.home();
    await station.press("Start");
    assert.equal(await station.refusal("Start"), "BUSY");
  });

  it("2: makes four strips from one magazine, with the lift at each slot", async () => {
    await station.red.waitForLog(/\[debug:Strips\] 4\s/);
    await station.red.waitForLog(/\[debug:Finished\] 1\s/);
    // The lift's last stop before each push.
    const events = station.events();
    const slots = events.flatMap(({ event, channel }, index) =>
      event === "input-on" && channel === "pusher"
        ? events.slice(0, index).findLast(({ axis }) => axis === "ldz").position
        : [],
    );
    assert.deepEqual(slots, [20, 26.5, 33, 39.5]);
    const firstStrip = events.slice(
      ...["input-on", "input-off"].map((edge) =>
        events.findIndex(({ event, channel }) => event === edge && channel === "flux"),
      ),
    );
    const ends = (name: string) =>
      firstStrip.flatMap(({ axis, position }) => (axis === name ? position : []));
    assert.deepEqual(
      [ends("spx"), ends("spy")],
      [
        [160, 40, 160, 40],
        [42, 54, 66],
      ],
    );
    assert.equal(station.log.match(/\[debug:Strips\]/g).length, 4);
    assert.deepEqual(await alarms(), []);
    const { green, yellow, red } = await station.io();
    assert.deepEqual([green, yellow, red], [true, false, false]);
  });

  it("3: rests in mid-pass with the flux off and the clamp on, and ends the same pass", async () => {
    await station.press("New magazine");
    await station.crawlInAPass();
    await station.press("Pause");
    await station.untilIs("held");
    const { spx, spy } = await assertStill(["clamp"]);
    assert.ok(spx > 40 && spx < 160, `${spx}`);
    assert.equal((await station.io()).yellow, true);

    await station.until(() => stopsOf("spx").at(-1) === spx);
    station.forget();
    await station.override(100);
    await station.press("Resume");
    await station.until(() => stopsOf("spx").length > 0);
    // The passes at 30 and 54 go out, and those at 42 and 66 come back.
    assert.equal(stopsOf("spx")[0], [30, 54].includes(spy) ? 160 : 40);
    assert.deepEqual(
      station
        .events()
        .slice(0, 2)
        .map(({ event, axis, channel }) => `${event} ${axis ?? channel}`),
      ["input-on flux", "stopped spx"],
    );
  });

  it("4: raises an alarm for the door, and goes on only when it is shut", async () => {
    await station.crawlInAPass();
    await station.press("Open the door");
    await station.untilIs("held");
    assert.deepEqual(
      (await alarms()).map(({ code }) => code),
      ["INTERLOCK"],
    );
    assert.match((await alarms())[0].message, /door/);
    const { red, buzzer, green } = await station.io();
    assert.deepEqual([red, buzzer, green], [true, true, false]);

    await station.done("machine", { action: "reset" });
    assert.equal((await alarms()).length, 1);
    assert.equal(await station.refusal("Resume"), "INTERLOCK");
    await assertStill(["clamp"]);
    await station.input("door", "none");
    assert.equal(await station.refusal("Resume"), "MACHINE_STOPPED");
    await station.reset();
    await resumeUntilItSprays();
  });

  it("6: stops both cards for a drive alarm on spx, and goes on after a reset", async () => {
    await station.done("drive");
    await station.untilIs("held");
    await assertStill(["clamp"]);
    assert.deepEqual(
      (await alarms()).map(({ code }) => code),
      ["DRIVE_ALARM"],
    );
    await station.reset();
    await resumeUntilItSprays();
  });

  it("10: stops the axes for the door while Node-RED is blocked for 1.5 s", async () => {
    await station.crawlInAPass();
    station.forget();
    const { from, to } = (await station.send("knock", { milliseconds: 1500 })).payload;
    const [door, stop] = await station.until(() => {
      const found = ["door", "spx"].map((name) =>
        station.events().findLast(({ axis, channel }) => (axis ?? channel) === name),
      );
      return found.every(Boolean) && found;
    });
    assert.ok(
      from <= door.time && door.time <= stop.time && stop.time < to,
      JSON.stringify({ from, door, stop, to }),
    );
    assert.equal((await station.machine()).state, "held");
    await station.done("set", { output: "knock", value: false });
    await station.until(async () => (await station.io()).door);
    await station.reset();
    await resumeUntilItSprays();
  });

  it("12: shuts the flux and keeps the clamp at a full deploy in mid-spray", async () => {
    await station.deploy(2000);
    assert.equal((await station.machine()).state, "aborted");
    await assertStill(["clamp"]);
    assert.ok(Object.values(await station.axes()).every(({ homed, enabled }) => homed && enabled));
  });

  it("11: moves and opens nothing after the watchdog, until Reset and Start", async () => {
    await station.clear();
    await station.crawlInAPass();
    await station.send("block", { milliseconds: 2600 });
    await station.untilIs("aborted");
    await station.deploy();
    const where = await assertStill(["clamp"]);
    for (const button of ["Start", "Resume", "Clear"])
      assert.equal(await station.refusal(button), "MACHINE_STOPPED", button);
    assert.equal((await station.send("move", { axis: "spz", position: 0 })).error.code, "MACHINE_STOPPED");
    assert.equal((await station.send("set", { output: "flux", value: true })).error.code, "MACHINE_STOPPED");
    await station.reset();
    assert.deepEqual(await assertStill(["clamp"]), where);
  });

  it("5: names the alarm of a jammed pusher, and tries that stroke again", async () => {
    await station.clear();
    await station.input("pusherOut", false);
    await station.press("Start");
    const pushes = () =>
      station.events().filter(({ event, channel }) => event === "input-on" && channel === "pusher").length;
    for (const tries of [1, 2]) {
      await station.until(async () => (await alarms()).length > 0);
      assert.deepEqual(
        (await alarms()).map(({ message }) => message),
        ["E104 The pusher did not extend"],
      );
      assert.equal((await assertStill(["clamp"])).ldz, 20);
      await station.until(() => pushes() === tries);
      if (tries === 2) await station.input("pusherOut", "none");
      await station.reset();
      await station.press("Resume");
    }
    await station.red.waitForLog(/\[debug:Strips\] 1\s/, station.red.log.length);
  });

  it("takes an empty slot as no alarm", async () => {
    await station.clear();
    for (const name of ["strip", "gap"]) await station.input(name, false);
    await station.press("Start");
    await station.until(() => /\[debug:Finished\]/.test(station.log));
    assert.doesNotMatch(station.log, /debug:(Strips|Error)/);
    assert.deepEqual([await alarms(), await station.outputsOn()], [[], []]);
    await station.done("machine", { action: "stop" });
    for (const name of ["strip", "gap"]) await station.input(name, "none");
    // The simulated strip that was hidden must leave before the gap clears for good.
    await station.clear();
  });

  it("7: ends both stations at a Stop in any step, and refuses a Start while a magazine is gripped", async () => {
    const moments = {
      start: () => true,
      clamp: ({ clamp }) => clamp,
      pusher: ({ pusher }) => pusher,
      flux: ({ flux }) => flux,
    };
    for (const [name, hasCome] of Object.entries(moments)) {
      await station.clear();
      await station.done("move", { axis: "spz", position: 0 });
      await station.press("Start");
      await station.untilIs("execute");
      await station.until(async () => hasCome(await station.io()));
      await station.press("Stop");
      await station.untilIs("stopped");
      const { clamp } = await station.io();
      const where = await assertStill(clamp ? ["clamp"] : []);
      await station.reset();
      assert.deepEqual(await assertStill(clamp ? ["clamp"] : []), where, name);
    }
    assert.equal((await station.io()).gripped, true);
    assert.equal(await station.refusal("Start"), "INTERLOCK");
  });

  it("9: refuses a jog of the lift with a strip in the gap, and one of spx with the nozzle down", async () => {
    await station.clear();
    await station.input("gap", true);
    await station.done("move", { axis: "spz", position: 10 });
    const where = await station.atRest();
    for (const [axis, cause] of [
      ["ldz", /not gap/],
      ["spx", /spz <= 1/],
    ] as const) {
      const { error } = await station.send("jog", { axis, velocity: 10 });
      assert.equal(error.code, "INTERLOCK");
      assert.match(error.message, cause);
    }
    assert.deepEqual(await station.atRest(), where);
    await station.input("gap", "none");
  });

  it("8: is taught its spray start with no deploy, and keeps it through a restart, unhomed", async () => {
    for (const [axis, position] of Object.entries({ spz: 0, spx: 55, spy: 33.6 }))
      await station.done("move", { axis, position });
    await station.press("Teach");
    await station.until(async () => (await station.send("recipe")).payload.points.sprayStart.spx === 55);
    await station.done("move", { axis: "spx", position: 0 });
    await station.input("magazine", false);
    await station.press("Start");
    await station.until(async () => (await station.axes()).spx.position === 55);

    await station.red.stop();
    await station.start();
    assert.deepEqual((await station.send("recipe")).payload.points.sprayStart, { spx: 55, spy: 33.6 });
    assert.ok(Object.values(await station.axes()).every(({ homed }) => !homed));
  });

  it("13: has about 50 nodes in its cycles, and no Function node", () => {
    const byId = new Map(EXAMPLE.map((node) => [node.id, node]));
    const reached = new Set(
      EXAMPLE.filter(({ name }) => name === "Start the cycle" || name === "Empty slot"),
    );
    for (const { wires = [] } of reached) for (const id of wires.flat()) reached.add(byId.get(id));
    assert.ok(reached.size >= 40 && reached.size <= 52, `${reached.size} nodes`);
    assert.ok(EXAMPLE.every(({ type }) => type !== "function"));
  });
});
