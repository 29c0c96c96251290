import camCases from "../fixtures/cam-cases.json";
import cases from "../fixtures/cases.json";
import { assertNear, assertRefused, ends, read } from "./read";

function travel(steps) {
  let at = [0, 0, 0];
  let length = 0;
  for (const step of steps.filter((step) => step.to)) {
    const way = step.to.map((value, place) => value - at[place]);
    if (step.kind === "arc") {
      const [u, v] = step.plane;
      const radius = Math.hypot(step.to[u] - step.center[0], step.to[v] - step.center[1]);
      way[u] = radius * (step.angle + 2 * Math.PI * step.turns);
      way[v] = 0;
    }
    length += Math.hypot(...way);
    at = step.to;
  }
  return { end: at, length };
}

describe("G-code: ends and lengths", () => {
  for (const { name, program, end, length, refusedAtLine } of cases) {
    it(name, () => {
      if (refusedAtLine) return assertRefused(program, refusedAtLine);
      const actual = travel(read(program));
      assertNear(actual.end, end);
      assertNear(actual.length, length, 0.001);
    });
  }
});

describe("G-code: what CAM programs write", () => {
  const machine = { start: [0, 0, 0, 0] };
  for (const { name, program, points, refusedAtLine } of camCases) {
    it(name, () => {
      if (refusedAtLine) assertRefused(program, refusedAtLine, /./, machine);
      else assertNear(ends(program, machine), points);
    });
  }
});
