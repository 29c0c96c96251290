// The library's own arcs, which differ between its builds. The nodes send chords, so only m114-call meets them.
import { ARC_DIRECTION } from "../../driver/values";
import { FLAT, Missed, RATE } from "../bench";
import type { Bench, Check, Sample } from "../bench";

const ONLY_RAW_CALLS = "This matters only to the arc functions of m114-call.";
/** Far enough to tell a direction or a speed, in pulses. */
const STEP = 200;

/** From the left of its centre, a clockwise half turn goes up. */
async function turnsClockwise(bench: Bench, dir: number): Promise<boolean> {
  const { library, cardNo, y } = bench;
  const radius = 2 * STEP;
  const start = y.get_command();
  library.start_tr_arc2(cardNo, [0, 1], radius, 0, 2 * radius, 0, dir, ...FLAT);
  const away = (await bench.record()).find((sample) => Math.abs(sample.y - start) >= STEP);
  if (!away) throw new Missed();
  return away.y > start;
}

export const arcDirection: Check = {
  subject: "arc direction",
  async run(bench) {
    const saw = `dir ${ARC_DIRECTION.ccw} turns`;
    if (await turnsClockwise(bench, ARC_DIRECTION.ccw))
      return { status: "note", saw: `${saw} clockwise. ${ONLY_RAW_CALLS}` };
    return { status: "ok", saw: `${saw} anticlockwise.` };
  },
};

/** The arc runs from (-4, 3) to (-3, 4) of these, around a diagonal, where the two readings of its speed differ most. */
const UNIT = 600;
/** Between the speed along the path and the 1.25 to 1.41 times that of the other reading. */
const DIVIDE = 1.15 * RATE;

function pathRate(from: Sample, to: Sample): { least: number; most: number } {
  const way = 1000 * Math.hypot(to.x - from.x, to.y - from.y);
  return { least: way / (to.latest - from.earliest), most: way / (to.earliest - from.latest) };
}

export const arcSpeed: Check = {
  subject: "arc speed",
  async run(bench) {
    const { library, cardNo, x, y } = bench;
    const clockwise = (await turnsClockwise(bench, ARC_DIRECTION.cw)) ? ARC_DIRECTION.cw : ARC_DIRECTION.ccw;
    for (const port of [x, y]) port.set_command(0);
    library.start_tr_arc2(cardNo, [0, 1], 4 * UNIT, -3 * UNIT, UNIT, UNIT, clockwise, ...FLAT);
    const under = (await bench.record()).filter((sample) => sample.x > 0 && sample.x < UNIT - 10);
    const [from, to] = [under[0], under.at(-1)];
    if (!from || !to || to.x - from.x < STEP) throw new Missed();
    const { least, most } = pathRate(from, to);
    if (least > DIVIDE) return { status: "ok", saw: "max_vel is the rate of an arc's faster axis." };
    if (most > DIVIDE) throw new Missed();
    return { status: "note", saw: `max_vel is the speed along an arc. ${ONLY_RAW_CALLS}` };
  },
};
