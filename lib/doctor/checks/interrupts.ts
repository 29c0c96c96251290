// The bits of the event word. Each stage makes known things happen, and then reads it.
import { LibraryError } from "../../driver/errors";
import * as V from "../../driver/values";
import { ALL_EVENTS, FAR, FLAT, Missed, RAMPED, RATE, START_RATE } from "../bench";
import type { Bench, Check } from "../bench";
import { hex } from "../findings";
import type { Verdict } from "../findings";
import { pause, succeeds } from "../halt";
import { comparatorCodes } from "./comparators";
import { verdictOf } from "./verdicts";

type Event = keyof typeof V.INTERRUPT;

/** Not axis 0, whose mask could be taken for a count or a flag. */
const AXIS = 1;
const STEP = 200;
const SLOW_RAMP_SECONDS = 8;
const WAIT_MS = 1000;
const RAMP_EVENTS: Event[] = [
  "accelerationBegan",
  "accelerationEnded",
  "decelerationBegan",
  "decelerationEnded",
];

interface Stage {
  name: string;
  events: Event[];
  /** A card may or may not count a ramp of no height. */
  flat?: boolean;
  run(bench: Bench): Promise<unknown>;
}

function maskOf(events: readonly Event[]): number {
  return events.reduce((mask, event) => mask | V.INTERRUPT[event], 0);
}

async function setOff(bench: Bench, rampSeconds: number, pulses: number): Promise<void> {
  bench.y.start_tr_move(2 * FAR, START_RATE, RATE, rampSeconds, rampSeconds);
  await bench.until(() => bench.y.get_command() >= pulses);
}

function queued(moves: number): Stage["run"] {
  return (bench) => {
    bench.y.set_continuous_move(1);
    for (let move = 0; move < moves; move++) bench.y.start_tr_move(move === 0 ? 3 * STEP : STEP, ...FLAT);
    return bench.finish();
  };
}

function pastSoftLimit(distance: number): Stage["run"] {
  return (bench) => {
    bench.y.set_soft_limit(STEP / 2, -STEP / 2);
    bench.y.enable_soft_limit(V.SOFT_LIMIT_ACTION.event);
    return bench.move(bench.y, distance, FLAT);
  };
}

const STAGES: readonly Stage[] = [
  { name: "a move", events: [...RAMP_EVENTS, "normalStop"], run: (bench) => bench.move(bench.y, STEP) },
  {
    name: "a move with no ramps",
    events: ["normalStop"],
    flat: true,
    run: (bench) => bench.move(bench.y, STEP, FLAT),
  },
  {
    name: "speeding up",
    events: RAMP_EVENTS.slice(0, 1),
    run: (bench) => setOff(bench, SLOW_RAMP_SECONDS, 10),
  },
  { name: "full speed", events: RAMP_EVENTS.slice(0, 2), run: (bench) => setOff(bench, RAMPED[2], STEP) },
  {
    name: "slowing down",
    events: RAMP_EVENTS.slice(0, 3),
    async run(bench) {
      await setOff(bench, RAMPED[2], STEP);
      bench.y.sd_stop(SLOW_RAMP_SECONDS);
      await bench.until(() => bench.y.motion_done() === V.MOTION.decelerating);
    },
  },
  { name: "two queued moves", events: ["nextMove", "normalStop"], flat: true, run: queued(2) },
  {
    name: "a full queue",
    events: ["nextMove", "moveQueueRoom", "normalStop"],
    flat: true,
    run: queued(V.MOVE_QUEUE_DEPTH),
  },
  {
    name: "the positive soft limit",
    events: ["positiveSoftLimit", "normalStop"],
    flat: true,
    run: pastSoftLimit(STEP),
  },
  {
    name: "the negative soft limit",
    events: ["negativeSoftLimit", "normalStop"],
    flat: true,
    run: pastSoftLimit(-STEP),
  },
];

const COMPARATOR_STAGE: Stage = {
  name: "the comparator",
  events: ["generalComparator", "normalStop"],
  flat: true,
  run(bench) {
    bench.y.set_general_comparator(
      V.COMPARE_SOURCE.command,
      V.COMPARE_METHOD.equal,
      V.COMPARE_ACTION.event,
      STEP / 2,
    );
    return bench.move(bench.y, STEP, FLAT);
  },
};

/** Begins afresh, with every event turned on and none pending. */
async function listen(bench: Bench): Promise<void> {
  const { library, cardNo, model, y } = bench;
  await bench.tidy();
  bench.requireFree();
  for (let axis = 0; axis < model.axes; axis++) library.get_int_status(cardNo, axis);
  y.set_int_factor(ALL_EVENTS);
  library.int_control(cardNo, 1);
}

async function differenceIn(bench: Bench, stage: Stage): Promise<string[]> {
  const { y } = bench;
  await listen(bench);
  await stage.run(bench);
  const word = y.get_int_status().event_int & ~(stage.flat ? maskOf(RAMP_EVENTS) : 0);
  const expected = maskOf(stage.events);
  return word === expected ? [] : [`${stage.name} gave ${hex(word)}, not ${hex(expected)}`];
}

/** The wait begins first, since the library may not keep an interrupt for a later one. */
async function wakes(bench: Bench): Promise<string[]> {
  const { library, cardNo, clock, y } = bench;
  await listen(bench);
  const began = clock.now();
  let ended: { error?: unknown } | undefined;
  library.int_wait(cardNo, WAIT_MS).then(
    () => (ended = {}),
    (error: unknown) => (ended = { error }),
  );
  let moved: number;
  try {
    await bench.move(y, STEP);
    moved = clock.now();
  } finally {
    succeeds(() => y.imd_stop());
    // Closing the library would free memory that the waiting thread still uses.
    while (!ended && clock.now() < began + 2 * WAIT_MS) await pause(clock, 1);
  }
  if (!ended) throw new Error(`int_wait did not return within ${2 * WAIT_MS} ms.`);
  if (ended.error && moved > began + WAIT_MS) throw new Missed();
  if (ended.error instanceof LibraryError) return [`int_wait ended with ${ended.error.codeName}`];
  if (ended.error instanceof Error) throw ended.error;
  const { int_axes: axes } = library.int_check(cardNo);
  return axes === 2 ** AXIS ? [] : [`int_check gave the axes ${hex(axes)}, not ${hex(2 ** AXIS)}`];
}

const NO_INTERRUPTS: Verdict = {
  status: "note",
  saw: "This model has no interrupts, so there is nothing to check.",
};
const BY_HAND = { home: "homeLatch", latch: "latchInput" } as const;

export const interruptBits: Check = {
  subject: "interrupt bits",
  avoid: 'In m114-interrupt, do not trust events whose source is "interrupt".',
  async run(bench) {
    if (!bench.model.interrupts) return NO_INTERRUPTS;
    const stages = bench.passed.has(comparatorCodes.subject) ? [...STAGES, COMPARATOR_STAGE] : STAGES;
    const differences = await wakes(bench);
    for (const stage of stages) differences.push(...(await differenceIn(bench, stage)));
    const tried = new Set(stages.flatMap(({ events }) => events));
    const covered = new Set<string>([...tried, ...Object.values(BY_HAND)]);
    const untried = Object.keys(V.INTERRUPT).filter((event) => !covered.has(event));
    return verdictOf(
      differences,
      `int_wait wakes, and ${tried.size} bits are as assumed. Not tried: ${untried.join(", ")}.`,
    );
  },
};

/** Judges the words that the checks by hand have left. */
export const inputInterrupts: Check = {
  subject: "input interrupts",
  avoid: "Do not rely on a home-switch or latch pulse that is shorter than a scan.",
  run({ model, eventsByHand }) {
    if (!model.interrupts) return Promise.resolve(NO_INTERRUPTS);
    const differences = [...eventsByHand].flatMap(([signal, word]) => {
      const bit = V.INTERRUPT[BY_HAND[signal]];
      return word & bit ? [] : [`the ${signal} input gave ${hex(word)}, without ${hex(bit)}`];
    });
    if (differences.length === 0 && eventsByHand.size < Object.keys(BY_HAND).length) {
      throw new Error("It needs the event word after both the home switch and the latch input.");
    }
    return Promise.resolve(verdictOf(differences, "The home switch and the latch input each set their bit."));
  },
};
