// Whether queued lines follow each other with no gap. Blended paths, arcs and helices are such chains.
import { PollingTooSlow, RATE, START_RATE, type Bench, type Check, type Sample, type Speeds } from "../bench";
import type { Verdict } from "../findings";
import { refusalOf } from "./verdicts";

/** Each line's length along the path, in pulses. */
const LENGTH = 900;
const RAMP_SECONDS = 0.1;
/** A little more than a ramp's length. */
const RAMP = 150;
/** As in a path: the first line speeds up, the second only cruises, and the third slows down. */
const SPEEDS: readonly Speeds[] = [
  [START_RATE, RATE, RAMP_SECONDS, 0],
  [RATE, RATE, 0, 0],
  [START_RATE, RATE, 0, RAMP_SECONDS],
];
/** A counter tells the time only to the nearest pulse, which is 0.75 ms here. */
const LONGEST_GAP_MS = 2;

type Distances = readonly [x: number, y: number, z: number];

/** Works back from one stretch of the path to x's start time at a steady rate. A gap makes that time later. */
function startTimeOf(
  samples: readonly Sample[],
  share: number,
  from: number,
  to: number,
): { earliest: number; latest: number } {
  const [best] = samples
    .filter(({ x }) => x > from * share && x < to * share)
    .sort((one, other) => one.latest - one.earliest - (other.latest - other.earliest));
  if (!best) throw new PollingTooSlow();
  const elapsedMs = (1000 * best.x) / (RATE * share);
  return { earliest: best.earliest - elapsedMs, latest: best.latest - elapsedMs };
}

function differs(saw: string): Verdict {
  return { status: "differs", saw, settings: { blending: false } };
}

async function verdictOn(bench: Bench, distances: Distances): Promise<Verdict> {
  const { library, cardNo } = bench;
  const [x, y, z] = distances;
  for (const speeds of SPEEDS) {
    const refusal = refusalOf(() =>
      z === 0
        ? library.start_tr_line2(cardNo, [0, 1], x, y, ...speeds)
        : library.start_tr_line3(cardNo, [0, 1, 2], x, y, z, ...speeds),
    );
    if (refusal) return differs(`A queued line was refused with ${refusal}.`);
  }
  const samples = await bench.sampleCounters();
  const end = [bench.x, bench.y, bench.z].map((port) => port.get_command()).join(", ");
  const target = distances.map((distance) => SPEEDS.length * distance).join(", ");
  if (end !== target) return differs(`The lines ended at ${end}, not at ${target}.`);

  const first = startTimeOf(samples, x / LENGTH, RAMP, LENGTH);
  const last = startTimeOf(samples, x / LENGTH, 2 * LENGTH, 3 * LENGTH - RAMP);
  const [least, most] = [last.earliest - first.latest, last.latest - first.earliest];
  if (least > LONGEST_GAP_MS)
    return differs(`Three queued lines lost ${Math.round(least)} ms at their two joints.`);
  if (most > LONGEST_GAP_MS) throw new PollingTooSlow();
  return { status: "ok", saw: "Three queued lines ran as one move, with no gap." };
}

export const chainOfTwo: Check = {
  subject: "chain on two axes",
  avoid: "Turn blending off in the card, and use no arc or helix: those are chains even then.",
  run: (bench) => verdictOn(bench, [0.8 * LENGTH, 0.6 * LENGTH, 0]),
};

export const chainOfThree: Check = {
  subject: "chain on three axes",
  avoid: "Turn blending off in the card, and use no helix: that is a chain on three axes even then.",
  run: (bench) => verdictOn(bench, [(2 * LENGTH) / 3, (2 * LENGTH) / 3, LENGTH / 3]),
};
