// Plain moves, arcs, leading axes and the causes of a stop.
import type { AxisPort } from "../../driver/axis-port";
import { ARC_DIRECTION, SOFT_LIMIT_ACTION, STOP_CAUSE } from "../../driver/values";
import { FLAT, Missed, RAMPED, RATE } from "../bench";
import type { Bench, Check } from "../bench";
import { hex } from "../findings";
import { refusalOf, verdictOf } from "./verdicts";

const STEP = 200;

export const pulses: Check = {
  subject: "pulses",
  avoid: "Do not run a machine with this card yet.",
  async run(bench) {
    for (const distance of [STEP, -STEP]) {
      const starts = [...bench.ports].map(([axis, port]) => ({ axis, port, start: port.get_command() }));
      for (const { port } of starts) port.start_tr_move(distance, ...RAMPED);
      await bench.finish();
      for (const { axis, port, start } of starts) {
        const went = port.get_command() - start;
        if (went !== distance)
          return { status: "problem", saw: `Axis ${axis} counted ${went} pulses of ${distance}.` };
      }
    }
    return {
      status: "ok",
      saw: `Axes ${[...bench.ports.keys()].join(", ")} each counted ${STEP} pulses out and back.`,
    };
  },
};

/** From the left of its centre, a clockwise arc first goes up. */
async function turnsClockwise(bench: Bench, dir: number): Promise<boolean> {
  const { library, cardNo, x, y } = bench;
  const radius = RATE;
  const start = y.get_command();
  let rise = 0;
  library.start_tr_arc2(cardNo, [0, 1], radius, 0, 2 * radius, 0, dir, ...RAMPED);
  await bench.finish(() => {
    if (Math.abs(rise) >= STEP) return;
    rise = y.get_command() - start;
    if (Math.abs(rise) >= STEP) for (const port of [x, y]) port.imd_stop();
  });
  if (Math.abs(rise) < STEP) throw new Missed();
  return rise > 0;
}

export const arcDirection: Check = {
  subject: "arc direction",
  avoid: "Do not use arcs in m114-interpolate or m114-path.",
  async run(bench) {
    const first = await turnsClockwise(bench, ARC_DIRECTION.cw);
    const second = await turnsClockwise(bench, ARC_DIRECTION.ccw);
    const saw = `dir ${ARC_DIRECTION.cw} turns ${first ? "clockwise" : "anticlockwise"}`;
    if (first === second) return { status: "differs", saw: `${saw}, and so does dir ${ARC_DIRECTION.ccw}.` };
    if (first) return { status: "ok", saw: `${saw}.` };
    return { status: "differs", saw: `${saw}.`, settings: { arcReversed: true } };
  },
};

/** As a mask it names axis 1, and as a number axis 2. */
const LEADERS = 2;

async function waitsFor(bench: Bench, leader: AxisPort): Promise<boolean> {
  const { x } = bench;
  const way = RATE / 2;
  for (const port of [x, leader]) port.set_command(0);
  leader.start_tr_move(way, ...RAMPED);
  if (refusalOf(() => x.tr_move_after_axis(LEADERS, STEP, ...RAMPED))) {
    await bench.finish();
    return false;
  }
  const ordered = leader.get_command();
  let [early, held] = [false, false];
  await bench.finish(() => {
    const [before, follower, after] = [leader.get_command(), x.get_command(), leader.get_command()];
    early ||= follower !== 0 && after < way;
    held ||= follower === 0 && before > ordered + 2 * STEP;
  });
  if (!early && !held) throw new Missed();
  if (early || !(await bench.within(1000, () => x.get_command() === STEP))) return false;
  await bench.until(() => bench.atRest);
  return true;
}

export const leadingAxes: Check = {
  subject: "leading axes",
  avoid:
    "Do not use the move_after_axis functions in m114-call. The field after of m114-move needs none of them.",
  async run(bench) {
    const saw = `leading_axes ${LEADERS} waits for`;
    if (await waitsFor(bench, bench.y)) return { status: "ok", saw: `${saw} axis 1, so it is a mask.` };
    const isNumber = await waitsFor(bench, bench.z);
    return {
      status: "differs",
      saw: `${saw} ${isNumber ? "axis 2, so it is a number" : "neither axis 1 nor axis 2"}.`,
    };
  },
};

export const stopCauses: Check = {
  subject: "stop causes",
  avoid: "A fault may name the wrong cause, or show after a sound move. Do not rely on its code.",
  async run(bench) {
    const { x } = bench;
    const differences: string[] = [];
    x.check_error();
    x.set_soft_limit(STEP / 2, -STEP / 2);
    x.enable_soft_limit(SOFT_LIMIT_ACTION.immediate);
    for (const [cause, distance] of [
      ["positiveSoftLimit", STEP],
      ["negativeSoftLimit", -STEP],
    ] as const) {
      x.set_command(0);
      if ((await bench.move(x, distance, FLAT)) === distance) {
        return {
          status: "problem",
          saw: "The card ran through a soft limit.",
          remedy: "Do not rely on min and max.",
        };
      }
      const [word, again] = [x.check_error(), x.check_error()];
      if (word !== STOP_CAUSE[cause])
        differences.push(`${cause} gave ${hex(word)}, not ${hex(STOP_CAUSE[cause])}`);
      if (again !== 0) differences.push(`a second reading still gave ${hex(again)}`);
    }
    return verdictOf(differences, "Each soft limit stops the axis and sets its bit, and reading clears it.");
  },
};
