// An output on a blended path, on TPM's library.
import assert from "node:assert/strict";
import { begin } from "../path/bench";
import { Bench, Command } from "./stepped/bench";
import { Random } from "./stories/random";
import { axesOf, buildOf, MIDDLE } from "./stories/setting";

const SPEED = 20;
const MARKS = [2, 3.3, 3.9, 6.1, 8].map((way) => MIDDLE + way);
const PROGRAM = [
  ...MARKS.map((x, at) => `G1 X${x} Y${x} F${SPEED * 60 * Math.SQRT2}\nM${at % 2 ? 63 : 62} P0`),
  `G1 X${MIDDLE + 20} Y${MIDDLE + 20}`,
].join("\n");

describe("a path's output on a stepped clock", () => {
  // An even seed has a PCE-M114GM. The other model has no GPIO.
  for (const seed of [2, 4]) {
    const axes = axesOf(seed, new Random(seed)).map((axis) => ({ ...axis, backlash: 0 }));
    const build = buildOf(seed);

    it(`switches within a scan of its place at speed, and a stop shuts it, on machine ${seed}`, async () => {
      const bench = new Bench(axes, build, 1, [{ name: "valve", channel: 0 }]);
      try {
        await bench.open();
        await bench.goTo({ x: MIDDLE, y: MIDDLE });
        const isOn = () => Boolean(bench.library.get_axis_output(bench.driver.settings.cardNo, 0));
        const path = new Command(begin(bench, PROGRAM, { axis: ["x", "y"], outputMap: { P0: "valve" } }));
        for (const [at, mark] of MARKS.entries()) {
          await bench.until(() => path.ending ?? isOn() === (at % 2 === 0));
          const late = bench.judge.truePosition("x") - mark;
          const pulse = 1 / axes[0].pulsesPerUnit;
          assert.ok(late >= -1.5 * pulse && late <= SPEED / 1000 + 1.5 * pulse, `${late} mm past ${mark}`);
          assert.ok(bench.judge.trueSpeed("x") > 0.9 * SPEED);
        }
        await bench.done("stop", { axis: ["all"], mode: "ramp" });
        await bench.end(path, ["stopped"]);
        assert.equal(isOn(), false);
        await bench.verdict();
      } finally {
        bench.card.remove();
      }
    });
  }
});
