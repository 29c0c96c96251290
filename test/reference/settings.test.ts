// New settings on an open card, on TPM's library.
import assert from "node:assert/strict";
import { reconfigure } from "../../lib/motion/control/reconfigure";
import { Bench } from "./stepped/bench";
import { Random } from "./stories/random";
import { axesOf, buildOf, MIDDLE } from "./stories/setting";

describe("new settings on a stepped clock", () => {
  for (const seed of [1, 2, 3]) {
    const axes = axesOf(seed, new Random(seed)).map((axis) => ({ ...axis, backlash: 0 }));
    const build = buildOf(seed);

    it(`keep the position, homing and servos of a ${build.model}, even in mid-move, and set its soft limits`, async () => {
      const bench = new Bench(axes, build);
      try {
        await bench.open();
        const [{ name, max, speed }] = axes;
        await bench.goTo({ [name]: MIDDLE });
        const move = bench.send("move", { axis: name, position: max - 1 });
        await bench.pass(80);
        const lower = max - 2;
        const changed = axes.map((axis) => ({
          ...axis,
          ...(axis.name === name && { max: lower, speed: speed / 2 }),
          limitStop: "ramp",
          inputFilter: false,
        }));
        const { driver } = bench;
        let isDone = false;
        void reconfigure(driver, bench.settingsWith(changed), driver.machine).then(() => (isDone = true));
        await bench.until(() => isDone);
        await bench.end(move, ["deploy"]);
        await bench.verdict();
        for (const { homed, state, signals } of Object.values(bench.status()))
          assert.deepEqual([homed, state, signals.servoOn], [true, "standstill", true]);

        await bench.end(bench.send("move", { axis: name, position: max - 1 }), ["SOFT_LIMIT"]);
        await bench.goTo({ [name]: lower });
        assert.ok(
          Math.abs(bench.judge.truePosition(name) - lower) < 0.02,
          `${bench.judge.truePosition(name)}`,
        );
      } finally {
        bench.card.remove();
      }
    });
  }
});
