// The library's own arcs, which differ between its builds. The nodes send chords, so only m114-call uses them.
import { ARC_DIRECTION } from "../../driver/values";
import { FLAT, PollingTooSlow, RATE, type Bench, type Check, type Sample } from "../bench";

const ONLY_RAW_CALLS = "This matters only to the arc functions of m114-call.";
/** Far enough to tell a direction or a speed, in pulses. */
const STEP = 200;

/** From the left of its centre, a clockwise half turn goes up. */
async function turnsClockwise(bench: Bench, dir: number): Promise<boolean> {
  const { library, cardNo, y } = bench;
  const radius = 2 * STEP;
  const start = y.get_command();
  library.start_tr_arc2(cardNo, [0, 1], radius, 0, 2 * radius, 0, dir, ...FLAT);
  const sampleAway = (await bench.sampleCounters()).find((sample) => Math.abs(sample.y - start) >= STEP);
  if (!sampleAway) throw new PollingTooSlow();
  return sampleAway.y > start;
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

/** The arc runs from (-4, 3) to (-3, 4) in these units. There the two meanings of max_vel differ most. */
const UNIT = 600;
/** The path speed is RATE if max_vel is the speed along the arc, and 1.25 to 1.41 times RATE otherwise. */
const THRESHOLD_RATE = 1.15 * RATE;

function pathRate(from: Sample, to: Sample): { least: number; most: number } {
  const distance = 1000 * Math.hypot(to.x - from.x, to.y - from.y);
  return { least: distance / (to.latest - from.earliest), most: distance / (to.earliest - from.latest) };
}

export const arcSpeed: Check = {
  subject: "arc speed",
  async run(bench) {
    const { library, cardNo, x, y } = bench;
    const clockwise = (await turnsClockwise(bench, ARC_DIRECTION.cw)) ? ARC_DIRECTION.cw : ARC_DIRECTION.ccw;
    for (const port of [x, y]) port.set_command(0);
    library.start_tr_arc2(cardNo, [0, 1], 4 * UNIT, -3 * UNIT, UNIT, UNIT, clockwise, ...FLAT);
    const samples = (await bench.sampleCounters()).filter((sample) => sample.x > 0 && sample.x < UNIT - 10);
    const [from, to] = [samples[0], samples.at(-1)];
    if (!from || !to || to.x - from.x < STEP) throw new PollingTooSlow();
    const { least, most } = pathRate(from, to);
    if (least > THRESHOLD_RATE) return { status: "ok", saw: "max_vel is the rate of an arc's faster axis." };
    if (most > THRESHOLD_RATE) throw new PollingTooSlow();
    return { status: "note", saw: `max_vel is the speed along an arc. ${ONLY_RAW_CALLS}` };
  },
};
