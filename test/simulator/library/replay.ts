// Runs raw calls on the simulator, and lists where it differs from a recording of the reference card.
import { LibraryError } from "../../../lib/driver/errors";
import { openBench } from "../bench";
import { CALL_MS, isRead, stepsOf } from "./recording";
import type { Recording, Sample } from "./recording";
import type { Run } from "./runs";

const SIGNALS = {
  positiveLimit: "positive-limit",
  slowDown: "slow-down",
  alarm: "alarm",
  emergency: "emergency",
  jogPlus: "jog-positive",
  jogMinus: "jog-negative",
} as const;
const NOWHERE: [number, number] = [Infinity, Infinity];
/** The simulator gives backlash pulses all at once, when their time is over. */
const IN_BACKLASH = 7;
const COUNTERS = ["get_command", "get_position"];

// The chip gives a pulse at the start of its period, and the simulator at the end.
const PULSES = 1;
const MILLISECONDS = 1.5;
const SPEED_SHARE = 0.005;

function topSpeedOf([, ...values]: Sample) {
  return Math.max(0, ...values.filter((_, column) => column % 2 === 1).map(Math.abs));
}

/** Where the simulator is looked at: around the time of a sample, and up to one pulse before it. */
function momentsOf(sample: Sample) {
  const period = 1000 / (topSpeedOf(sample) || Infinity);
  const offsets = [-1, -0.5, 0, 0.1, 0.5, 1].map((share) => share * MILLISECONDS);
  return [-period - MILLISECONDS, ...offsets].map((offset) => sample[0] + offset);
}

function benchFor({ switches = {}, rampsEarly = false, reloadAtStop = false }: Run) {
  const zone = ([from, to] = NOWHERE) => ({ from, to });
  const machine = {
    positiveLimitAt: switches.positiveLimit ?? Infinity,
    negativeLimitAt: switches.negativeLimit ?? -Infinity,
    homeSwitch: zone(switches.home),
    slowDownSwitch: zone(switches.slowDown),
    indexPitch: switches.indexEvery ?? 1e9,
    indexOffset: 0,
    slip: 0,
  };
  const axes = { 0: machine, 1: { slip: 0 }, 2: { slip: 0 }, 3: { slip: 0 } };
  return openBench({ axes, quirks: { rampsEarly, reloadsAtStop: reloadAtStop } });
}

/** Calls `look` at each of the moments. */
function replay(run: Run, moments: number[], look: (moment: number, state?: Sample) => void) {
  const { board, card, clock, wait } = benchFor(run);
  const state = () => card.axes.flatMap(({ index }) => [card.truePosition(index), card.trueSpeed(index)]);
  for (const moment of moments) {
    clock.after(moment, () => look(moment, board.motion_done(0) === IN_BACKLASH ? undefined : state()));
  }
  const answers: { name: string; value: number }[] = [];
  for (const step of stepsOf(run)) {
    if (typeof step === "number") wait(step);
    else if (!Array.isArray(step)) card.trip(0, SIGNALS[step.input], step.on);
    else {
      const [name, ...inputs] = step;
      try {
        const value = board[name](...inputs);
        if (isRead(name)) answers.push({ name, value });
      } catch (error) {
        if (!(error instanceof LibraryError)) throw error;
        answers.push({ name, value: error.code });
      }
      wait(CALL_MS);
    }
  }
  wait(2 * MILLISECONDS);
  return { answers, misused: card.misuses.size > 0 };
}

export function differences(run: Run, { answers, samples, misused }: Recording): string[] {
  const states = new Map<number, Sample>();
  const moments = samples.flatMap(momentsOf);
  const replayed = replay(run, moments, (moment, state) => states.set(moment, state));
  const given = replayed.answers;
  const found = given.flatMap(({ name, value }, place) =>
    Math.abs(value - answers[place]) <= (COUNTERS.includes(name) ? PULSES : 0)
      ? []
      : [`${name} gives ${value}, not ${answers[place]}`],
  );
  if (replayed.misused !== misused) found.push(`a misuse is ${misused ? "missed" : "seen"}`);
  if (given.length !== answers.length) found.push(`${given.length} answers, not ${answers.length}`);

  for (const sample of samples) {
    const [time, ...values] = sample;
    if (momentsOf(sample).some((moment) => !states.get(moment))) continue;
    values.forEach((value, column) => {
      const isSpeed = column % 2 === 1;
      const seen = momentsOf(sample).map((moment) => states.get(moment)[column]);
      const allowed = isSpeed ? 1 + SPEED_SHARE * topSpeedOf(sample) : PULSES;
      if (value >= Math.min(...seen) - allowed && value <= Math.max(...seen) + allowed) return;
      const what = `${isSpeed ? "speed" : "position"} of axis ${Math.floor(column / 2)}`;
      found.push(`${time} ms: ${what} is ${states.get(time)[column].toFixed(1)}, not ${value}`);
    });
  }
  return found;
}
