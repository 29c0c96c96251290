// The speed override, and how hard the machine's stops brake.
import assert from "node:assert/strict";
import { phrase } from "../../lib/contract/phrase";
import { near, watch } from "../motion/run-watch";
import {
  arcPoints,
  assertFollowed,
  assertWithinLimits,
  begin,
  departures,
  FINE,
  line,
  traced,
} from "../path/bench";
import { describeOnBothBuilds, X } from "../support/machine";
import { bench, withCommands } from "./bench";

const speedOf = (m) => Math.hypot(m.sim.trueSpeed(0), m.sim.trueSpeed(1)) / 1000;
const straight = Array.from({ length: 150 }, (_, step) =>
  line(6 * (step + 1), 2 * (step + 1) + (step % 2) / 20, 0),
);

/** Each runs at 100 mm/s for some seconds. */
const MOTIONS = {
  move: (m, dynamics) => m.start("move", { axis: "x", position: 900, speed: 100, ...dynamics }),
  "S-curve move": (m, dynamics) =>
    m.start("move", { axis: "x", position: 900, speed: 100, profile: "s-curve", ...dynamics }),
  run: (m, dynamics) => m.start("velocity", { axis: "x", velocity: 100, ...dynamics }),
  jog: (m, dynamics) => m.start("jog", { axis: "x", velocity: 100, lease: 60_000, ...dynamics }),
  line: (m, dynamics) =>
    m.start("interpolate", { shape: "line", axis: ["x", "y"], target: [900, 300], speed: 100, ...dynamics }),
  "blended path": (m, dynamics) => begin(m, straight, { speed: 100, ...dynamics }),
};

describeOnBothBuilds("the override", () => {
  for (const [kind, start] of Object.entries(MOTIONS)) {
    it(`slows a ${kind} at once, and speeds it up again within its ramps`, async () => {
      const m = withCommands(await traced());
      start(m, {});
      await m.pass(500);
      for (const value of [20, 1, 100, 50]) {
        await m.press("override", { value });
        // A stop from 100 mm/s and a new start take 0.4 s at 500 mm/s², and a blend's queue 0.1 s.
        await m.pass(520);
        // At 1 mm/s a blend's move has 30 pulses, and is rounded to a whole one.
        near(speedOf(m), value, value * 0.02 + 1 / 30);
      }
      if (kind === "blended path") assert.equal(departures(m), 1);
      await m.press("stop");
      if (!kind.startsWith("S-curve")) assertWithinLimits(m, kind === "blended path" ? 0.01 : 0);
      assert.equal(m.sim.abruptStops, 0);
    });
  }

  it("ends a move on its target with a whole ramp, whenever the speed is raised", async () => {
    for (const milliseconds of [1, 300, 2000, 3500, 3900, 3990]) {
      const m = await bench({ axes: [{ ...X, max: 80 }] });
      const seen = watch(m);
      await m.press("override", { value: 10 });
      const move = m.start("move", { axis: "x", position: 80, speed: 200 });
      await m.pass(milliseconds);
      await m.press("override", { value: 100 });
      await m.settled(move);
      seen.assertGentle();
      assert.deepEqual([m.where(), seen.seen.most], [[8000], 8000]);
    }
  });

  it("keeps a circle on its path while it changes", async () => {
    const m = withCommands(await traced());
    const circle = m.start("interpolate", {
      shape: "arc",
      axis: ["x", "y"],
      target: [0, 0],
      center: [10, 0],
      direction: "ccw",
    });
    for (const value of [97, 30, 31, 100, 5, 80])
      await m.pass(130).then(() => m.press("override", { value }));
    await m.settled(circle);
    await m.pass(2);
    assertFollowed(m, arcPoints([0, 0, 0], [10, 0], 2 * Math.PI), 0.01);
    assertWithinLimits(m, 0.01);
  });

  it("slows the card's own jog mode", async () => {
    const m = await bench();
    m.start("jog", { axis: "x", mode: "switches", velocity: 40 });
    await m.pass(5);
    m.sim.trip(0, "jog-positive", true);
    await m.pass(300);
    await m.press("override", { value: 25 });
    await m.pass(300);
    assert.deepEqual([m.sim.trueSpeed(0), m.sim.abruptStops], [1000, 0]);
  });

  it("leaves a homing as it is", async () => {
    const durations = [];
    for (const value of [100, 10]) {
      const m = await bench();
      await m.press("override", { value });
      durations.push((await m.run("home", { axis: ["x"] })).duration);
    }
    assert.equal(durations[0], durations[1]);
  });
});

describeOnBothBuilds("stopDecel", () => {
  const axes = FINE.map((axis) => ({ ...axis, stopDecel: 1000 }));
  const STOPS = {
    "a hold": (m) => m.give("hold"),
    "the machine's stop": (m) => m.give("stop"),
    "the watchdog": (m) => m.card.machine.tripWatchdog(phrase("common.foreign", { text: "" })),
    "an exit": (m) => m.card.close("deploy"),
    "a deploy": (m) => m.deploy(),
    "a stop that follows a gentle one": (m) => m.give("stop"),
  };

  for (const [kind, start] of Object.entries(MOTIONS)) {
    it(`brakes a gentle ${kind} in each kind of quick stop`, async () => {
      for (const [name, stop] of Object.entries(STOPS)) {
        const m = await bench({ axes });
        start(m, { decel: 10 });
        await m.pass(700);
        if (name.includes("gentle")) {
          m.start("stop", { axis: ["all"], mode: "ramp" });
          await m.pass(200);
        }
        void stop(m);
        const [from, speed] = [m.where()[0], m.sim.trueSpeed(0)];
        await m.pass(400);
        await m.assertStill(50);
        // v² / 2a. The card's next ramp may be an eighth steeper, and a blend first runs out the moves in its queue.
        const [distance, ramp] = [m.where()[0] - from, speed ** 2 / 2e6];
        const queued = kind === "blended path" ? speed * 0.12 : 0;
        assert.ok(
          speed > 60_000 && distance >= ramp * 0.8 && distance <= ramp * 1.02 + queued,
          `${name}: ${distance} pulses, not ${ramp}`,
        );
        assert.equal(m.sim.abruptStops, 0, name);
      }
    });
  }

  it("leaves a harder ramp, and a flow's own stop, as they are", async () => {
    for (const [decel, stop] of [
      [2000, (m) => m.press("stop")],
      [100, (m) => m.run("stop", { axis: ["x"], mode: "ramp" })],
    ]) {
      const m = await bench({ axes });
      MOTIONS.move(m, { decel });
      await m.pass(700);
      near((await stop(m)).duration, 100_000 / decel, 15_000 / decel);
    }
  });
});
