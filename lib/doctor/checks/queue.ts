// The two facts that blending rests on.
import { MOVE_QUEUE_DEPTH } from "../../driver/values";
import { FLAT, Missed, RATE } from "../bench";
import type { Bench, Check } from "../bench";
import { refusalOf, verdictOf } from "./verdicts";

const NO_BLENDING = "Leave blending off: paths then stop at each segment.";

/** Queues a line along axis 0, with axis 1 as its partner. Gives the refusal, if there is one. */
function queue(
  { library, cardNo }: Bench,
  length: number,
  startRate: number,
  up = 0,
  down = 0,
): string | undefined {
  return refusalOf(() => library.start_tr_line2(cardNo, [0, 1], length, 0, startRate, RATE, up, down));
}

/** Paths also queue the moves of one axis alone. */
async function singleAxis(bench: Bench, length: number): Promise<string[]> {
  const { x } = bench;
  x.set_command(0);
  x.start_tr_move(length, ...FLAT);
  const refusal = refusalOf(() => x.start_tr_move(length / 4, ...FLAT));
  if (x.get_command() >= length) throw new Missed();
  await bench.finish();
  if (refusal) return [`a second move of one axis was refused with ${refusal}`];
  const [end, whole] = [x.get_command(), length + length / 4];
  return end === whole ? [] : [`two moves of one axis ended at ${end}, not at ${whole}`];
}

export const queueStatus: Check = {
  subject: "queue status",
  avoid: NO_BLENDING,
  async run(bench) {
    const { x } = bench;
    const length = RATE / 2;
    const answers = new Map<number, Set<string>>();
    const note = (held: number, answer: string): unknown =>
      answers.set(held, (answers.get(held) ?? new Set<string>()).add(answer));
    const read = (): string => `${x.get_continuous_buffer_status()} and ${x.check_continuous_buffer()}`;
    x.set_continuous_move(1);
    note(0, read());
    for (let held = 1; held <= MOVE_QUEUE_DEPTH; held++) {
      const refusal = queue(bench, length, RATE, 0.05, 0.05);
      if (refusal) return { status: "differs", saw: `Move ${held} was refused with ${refusal}.` };
      note(held, read());
    }
    if (x.get_command() >= length / 2) throw new Missed();

    // In the middle of a move, the counter tells how many the card must still hold.
    const seenRunning = new Set<number>();
    await bench.finish(() => {
      const [before, answer, after] = [x.get_command() / length, read(), x.get_command() / length];
      const done = Math.floor(before);
      if (before < done + 0.1 || after > done + 0.9) return;
      note(MOVE_QUEUE_DEPTH - done, answer);
      seenRunning.add(done);
    });
    note(0, read());
    const [end, whole] = [x.get_command(), MOVE_QUEUE_DEPTH * length];
    if (end !== whole)
      return { status: "differs", saw: `The queued moves ended at ${end}, not at ${whole}.` };
    if (seenRunning.size < MOVE_QUEUE_DEPTH) throw new Missed();

    const differences = [...answers].flatMap(([held, seen]) => {
      const expected = `${held} and ${Number(held === MOVE_QUEUE_DEPTH)}`;
      const others = [...seen].filter((answer) => answer !== expected);
      return others.map((answer) => `with ${held} held, status and check gave ${answer}, not ${expected}`);
    });
    differences.push(...(await singleAxis(bench, length / 2)));
    return verdictOf(
      differences,
      `The queue holds ${MOVE_QUEUE_DEPTH} moves, counts them, and says when it is full.`,
    );
  },
};

const RAMP_SECONDS = 0.6;
/** One ramp from rest to RATE, and the length of each segment. */
const RAMP = (RATE * RAMP_SECONDS) / 2;
/** A ramp from rest covers a quarter of its way in half of its time. */
const MARKS = [RAMP / 4, 3 * RAMP - RAMP / 4, 3 * RAMP];
const HALF_RAMP_MS = (1000 * RAMP_SECONDS) / 2;
const STRETCHES = [
  { name: "the start", expected: HALF_RAMP_MS },
  { name: "the stretch across both joints", expected: 2 * HALF_RAMP_MS + (1000 * RAMP) / RATE },
  { name: "the end", expected: HALF_RAMP_MS },
];
/** A stop at one joint would add about 300 ms, and a ramp that is left out would save 225. */
const TOLERANCE_MS = 130;

export const ramplessSegments: Check = {
  subject: "ramp-less segments",
  avoid: NO_BLENDING,
  async run(bench) {
    const { x, clock } = bench;
    x.set_continuous_move(1);
    // Each mark was passed between two readings, and the verdict has to hold for any moment between them.
    const began = clock.now();
    const refusal =
      queue(bench, RAMP, 0, RAMP_SECONDS) ??
      queue(bench, RAMP, RATE) ??
      queue(bench, RAMP, 0, 0, RAMP_SECONDS);
    if (refusal)
      return { status: "differs", saw: `A segment with a ramp time of 0 was refused with ${refusal}.` };
    const passings = [{ earliest: began, latest: clock.now() }];
    if (clock.now() - began > TOLERANCE_MS) throw new Missed();
    let earliest = began;
    await bench.finish(() => {
      const [before, position, latest] = [clock.now(), x.get_command(), clock.now()];
      while (position >= (MARKS[passings.length - 1] ?? Infinity)) passings.push({ earliest, latest });
      earliest = before;
    });
    const end = x.get_command();
    if (end !== 3 * RAMP)
      return { status: "differs", saw: `The segments ended at ${end}, not at ${3 * RAMP}.` };

    let certain = true;
    const differences = STRETCHES.flatMap(({ name, expected }, place) => {
      const [from, to] = passings.slice(place);
      if (!from || !to) throw new Missed();
      const [least, most] = [to.earliest - from.latest, to.latest - from.earliest];
      certain &&= least >= expected - TOLERANCE_MS && most <= expected + TOLERANCE_MS;
      const differs = least > expected + TOLERANCE_MS || most < expected - TOLERANCE_MS;
      return differs ? [`${name} took ${Math.round((least + most) / 2)} ms, not ${expected}`] : [];
    });
    if (differences.length === 0 && !certain) throw new Missed();
    return verdictOf(differences, "Three segments that only speed up, cruise and slow down ran as one move.");
  },
};
