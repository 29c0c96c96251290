import assert from "node:assert/strict";
import { begin, FINE, traced } from "./bench";

/** X only grows, so a position shows which line the machine is in. Line n ends at `ends[n - 1]`. */
function programOf(step: number, zigzag: number) {
  const ends = Array.from({ length: Math.round(12 / step) }, (_, at) => Number(((at + 1) * step).toFixed(3)));
  return { ends, text: ends.map((x, at) => `G1 X${x} Y${(at % 2) * zigzag} F3000`).join("\n") };
}

const stop = (mode) => (m) => m.run("stop", { axis: ["all"], mode });
const ENDINGS = {
  "a ramped stop": stop("ramp"),
  "an immediate stop": stop("immediate"),
  "a stop after a pause": (m) => m.run("pausePath", {}).then(() => stop("ramp")(m)),
  "a drive's alarm": (m) => m.sim.trip(0, "alarm", true),
};

describe("the line of a path that ends early", () => {
  for (const [name, blending, step, zigzag, linesBehind] of [
    ["blended lines", true, 1, 0.05, 1],
    ["lines that are joined", true, 0.05, 0, 33],
    ["lines with a stop after each", false, 3, 1, 1],
  ]) {
    for (const [ending, end] of Object.entries(ENDINGS)) {
      it(`leaves nothing out of ${name}, after ${ending}`, async () => {
        const { ends, text } = programOf(step, zigzag);
        for (const place of [0.02, 5.97, 8.3, 11.9]) {
          const m = await traced({ axes: FINE.slice(0, 2), card: { blending } });
          const x = () => m.sim.truePosition(0) / 1000;
          const path = begin(m, text);
          const told = path.then(
            ({ line }) => line,
            () => path.notices.find(({ topic }) => topic === "failed").line,
          );
          await m.until(() => x() >= place);
          const running = ends.findIndex((one) => one > x()) + 1;
          await end(m);
          const line = await m.settled(told);
          assert.ok(line <= running && line >= running - linesBehind, `line ${line}, in line ${running}`);
        }
      });
    }
  }

  it("is that of a dwell or a code that has not ended", async () => {
    for (const waits of ["G4 P9", "M0"]) {
      const m = await traced();
      const path = begin(m, `G0 X1\n(wait)\n${waits}\nX2`);
      await m.until(() => m.clock.now() > 2000);
      await stop("ramp")(m);
      assert.equal((await m.settled(path)).line, 3);
    }
  });
});
