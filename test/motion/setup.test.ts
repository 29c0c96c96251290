import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MotionCard } from "../../lib/motion/features";
import { describeOnBothBuilds, machine, X, Y } from "../support/machine";
import { withoutRamps } from "./run-watch";

const WIRED = {
  ...Y,
  limitLogic: "active-high",
  limitStop: "ramp",
  alarmLogic: "active-high",
  waitForInPosition: true,
  slowDown: "stop",
  slowDownLatch: true,
  encoderMode: "x2",
  encoderReversed: true,
  ercLogic: "active-high",
  ercWidth: "52ms",
  homeMode: 4,
  homeLogic: "active-high",
  homeIndexCount: 3,
};

/** The GPIO functions call their channel an axis. */
const isGpio = (name) => name.endsWith("_axis_output");

describeOnBothBuilds("opening a card", () => {
  it("stops its axes first, then sets signals, pulses, reference and ERC, and touches no other axis", async () => {
    const { opening } = await machine({ axes: [WIRED], card: { cardNo: 3 }, enabled: false });
    const wanted = [
      ["sd_stop", 3, 1],
      ["set_ell", 3, 1, 1, 1],
      ["set_alm", 3, 1, 1, 0],
      ["set_inp", 3, 1, 1, 0],
      ["set_sd", 3, 1, 1, 0, 1, 1],
      ["set_pls_outmode", 3, 1, 0],
      ["set_pls_iptmode", 3, 1, 1, 1],
      ["set_feedback_src", 3, 1, 0],
      ["set_abs_reference", 3, 1, 1],
      ["set_erc", 3, 1, 1, 5],
      ["set_home_config", 3, 1, 4, 1, 0, 2, 0],
      ["set_servo", 3, 1, 0],
    ];
    assert.deepEqual(
      opening.filter(([name]) => wanted.some(([one]) => one === name)).map(withoutRamps),
      wanted,
    );
    assert.deepEqual(
      opening.filter(([name, , axis]) => axis !== undefined && axis !== 1 && !isGpio(name)),
      [],
    );
  });

  it("leaves the signals to an ini file, and sets reference and homing after it", async () => {
    const card = { backend: "library", iniFile: __filename };
    const names = (await machine({ card, enabled: false, axes: [X] })).opening.map(([name]) => name);
    assert.deepEqual(
      names.filter((name) => /config|set_ell|set_pls|set_erc|set_abs/.test(name)),
      ["config_from_file", "set_abs_reference", "set_home_config"],
    );
  });

  it("keeps to an ini file's signals in a blend, and undoes its move_ratio", async () => {
    const folder = mkdtempSync(join(tmpdir(), "m114-ini-"));
    const iniFile = join(folder, "card.ini");
    const keys =
      "alm_logic=0\nerc_logic=0\npls_out_mode=0\npls_in_mode=2\ninp_enable=1\nalm_mode=1\nmove_ratio=2";
    writeFileSync(iniFile, `[AxisNo 0]\n${keys}\n[AxisNo 1]\n${keys}\n`);
    const m = await machine({ card: { backend: "library", iniFile } }).finally(() =>
      rmSync(folder, { recursive: true }),
    );
    const arc = { shape: "arc", axis: ["x", "y"], target: [20, 0], center: [10, 0], direction: "cw" };
    assert.deepEqual((await m.run("interpolate", arc)).positions, { x: 20, y: 0 });
    assert.deepEqual([m.sim.truePosition(0), m.sim.abruptStops], [2000, 0]);
    // The file's inp_enable and alm_mode are back.
    assert.deepEqual(
      [4, 2].map((number) => m.library.get_axis_parameter(0, 1, number)),
      [1, 1],
    );
  });

  it("counts a whole turn on a ring, from a counter that stood outside it", async () => {
    const m = await machine({ axes: [X] });
    await m.run("move", { axis: "x", position: -370 });
    const settings = { ...m.card.settings, axes: [{ ...m.card.settings.axes[0], ringLength: 360 }] };
    await m.settled(m.card.close("deploy"));
    // As in a driver process that has had this card before.
    const card = new MotionCard({ ...m.library, initial: () => undefined }, settings, m.clock);
    await m.settled(card.open());
    assert.equal(card.axis("x").position(), 350);
    m.library.start_tr_move(0, 0, 10 * 36_000, 200, 20_000, 0.4, 0.4);
    await m.until(() => m.library.motion_done(0, 0) === 0);
    assert.equal(m.library.get_command(0, 0), 35_000);
  });

  it("refuses an axis that the card it finds does not have", async () => {
    await assert.rejects(machine({ card: { backend: "library" }, axes: [{ ...X, index: 5 }] }), {
      message: /^x: a PCE-M114GM has no axis 5/,
    });
  });
});

describeOnBothBuilds("an axis", () => {
  it("has ERC pulsed before every servo on, and starts from where the encoder is", async () => {
    const m = await machine({ axes: [X] });
    await m.run("axis", { axis: ["x"], action: "disable" });
    m.sim.trip(0, "lost-steps", 300);
    m.calls.length = 0;
    await m.run("axis", { axis: ["x"], action: "enable" });
    assert.deepEqual(m.callsOf(/erc|servo|command/), [
      ["set_erc_on", 0, 0, 1],
      ["set_erc_on", 0, 0, 0],
      ["set_servo", 0, 0, 1],
      ["set_command", 0, 0, -300],
    ]);
    assert.equal(m.sim.truePosition(0), -300);
  });

  it("stays homed through a disable only with an encoder", async () => {
    const m = await machine({ axes: [X, { ...Y, feedback: "none" }] });
    await m.run("home", { axis: ["all"] });
    await m.run("axis", { axis: ["all"], action: "disable" });
    assert.deepEqual([m.status().homed, m.status("y").homed], [true, false]);
  });

  it("takes a new position without moving, in its turn", async () => {
    const m = await machine();
    void m.start("move", { axis: "x", position: 10 });
    await m.run("axis", { axis: ["x"], action: "set-position", value: 100 });
    await m.run("move", { axis: "x", position: 101 });
    assert.equal(m.sim.truePosition(0), 1100);
  });

  it("counts on its general counter from the value that it was given", async () => {
    const m = await machine();
    await m.run("axis", { axis: ["x"], action: "set-counter", value: 2.5, source: "encoder" });
    assert.deepEqual(m.calls, [["set_general_counter", 0, 0, 1, 250]]);
    await m.run("move", { axis: "x", position: 10 });
    assert.equal(m.status().counters.general, 12.5);
    const error = { axis: ["x"], action: "set-counter", counter: "error", value: 1 };
    await assert.rejects(m.run("axis", error), { code: "OUT_OF_RANGE" });
  });
});
