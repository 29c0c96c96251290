// Judges what happened on a reference card by the true machine, never by what the package says of itself.
import assert from "node:assert/strict";
import { assertFollowed } from "../path/bench";
import { pulsesOf, referenceOf, type Axis, type Card } from "./machine";
import { Motion, positionAt, reversalsOf, samplesOf, type Sample } from "./trace";

/** What the commands of a stretch asked for, in units. Without it, each axis's own settings hold. */
export interface Asked {
  accel?: number;
  decel?: number;
  /** An S-curve of a single axis peaks at twice its acceleration. That of a path does not. */
  sCurve?: boolean;
  /** A homing starts and ends at up to twice the creep speed, as the library creeps at half its start speed. */
  homing?: boolean;
  /** A blended path, or a curve of chords. It may take its corners at the default deviation. */
  corners?: boolean;
  /** A hold, a machine stop or a deploy, which brakes at `stopDecel`. */
  quickStop?: boolean;
  /** When an immediate stop was asked for, on the card's clock. */
  deadStopFrom?: number;
}

/** The default of a path's `deviation` and `tolerance`, in mm. */
const HUNDREDTH = 0.01;
const WINDOWS = [0.01, 0.04, 0.15];
/** Each of a window's three samples is a whole pulse, and so is the piece of the path that it lies on. */
const ROUNDING_PULSES = 4;
/** The chip places a ramp down by whole pulses, so the move can run out this many before the ramp does. */
const EARLY_PULSES = 3;
/** Speeds and slopes are whole steps of a register. */
const SPEED_STEP = 1.001;
const SLOPE_STEP = 1.01;
/** A quick stop takes the card's next steeper ramp. Its ramps are 2, 3, 4 or more ticks long for each speed step. */
const NEXT_RAMP = 3 / 2;
/** The chip holds all axes of a line for this long when one of them reverses. */
const TURN_PAUSE = 0.2e-3;

/** An axis's limits in pulses. */
function limitsOf(axis: Axis, asked: Asked, deviation: number) {
  const { pulsesPerUnit, startSpeed = 0, speed, homeSpeed = speed / 2, creepSpeed = homeSpeed / 10 } = axis;
  // Backlash is taken up by a move of its own, which may use the axis's ramps.
  const slope = (given = axis.accel) =>
    Math.max(given, axis.backlash ? axis.accel : 0) * pulsesPerUnit * (asked.sCurve ? 2 : 1);
  const { stopDecel = axis.accel, maxAccel = Infinity } = axis;
  const quick = asked.quickStop ? slope(Math.min(stopDecel * NEXT_RAMP, maxAccel)) : 0;
  const [accel, decel] = [slope(asked.accel), Math.max(slope(asked.decel), quick)];
  const steepest = Math.max(accel, decel, axis.accel * pulsesPerUnit);
  // From rest, the first pulse comes after √(2 / accel) seconds, which is a speed of √(accel / 2).
  const start = Math.max(
    Math.sqrt(steepest / 2),
    startSpeed * pulsesPerUnit,
    asked.homing ? 2 * creepSpeed * pulsesPerUnit : 0,
  );
  const end = Math.sqrt(start ** 2 + 2 * steepest * EARLY_PULSES) * SPEED_STEP;
  const corner = asked.corners ? Math.sqrt(8 * axis.accel * deviation) * pulsesPerUnit : 0;
  return { accel, decel, start, end, corner };
}

type Limits = ReturnType<typeof limitsOf>;

/** A window's second half may differ from its first by the acceleration, one stop and start, and one corner. */
function findSteepest(samples: Sample[], limits: Limits, reversals: number[], until: number) {
  for (const seconds of WINDOWS) {
    for (const { t, position } of samples) {
      if (t + seconds > until) break;
      const before = position - positionAt(samples, t - seconds);
      const after = positionAt(samples, t + seconds) - position;
      const [slower, faster] = [Math.abs(before), Math.abs(after)].sort((one, other) => one - other);
      const steepest = Math.max(limits.accel, limits.decel);
      // Near rest, the axis may have turned round within the window.
      const mayTurn = slower <= steepest * seconds ** 2;
      const slope = mayTurn ? steepest : Math.abs(after) > Math.abs(before) ? limits.accel : limits.decel;
      const pauses = reversals.filter((time) => Math.abs(time - t) <= seconds).length;
      const allowed =
        slope * SLOPE_STEP * seconds ** 2 +
        (limits.start + limits.end + limits.corner) * seconds +
        (pauses * TURN_PAUSE * (faster + slope * seconds ** 2)) / seconds +
        ROUNDING_PULSES;
      if (Math.abs(after - before) > allowed)
        return { t, seconds, slope, found: (after - before) / seconds ** 2 };
    }
  }
}

export class Judge {
  /** The start of the stretch that has had no verdict yet. */
  private since: number;
  /** The load's true position at each axis's zero, in pulses. */
  private readonly zeros: Record<string, number>;
  private readonly deviation: number;

  constructor(
    private readonly card: Card,
    private readonly axes: Axis[],
  ) {
    this.since = card.now();
    this.zeros = Object.fromEntries(axes.map(({ name }) => [name, 0]));
    this.deviation = Math.max(HUNDREDTH, ...axes.map(({ pulsesPerUnit }) => 1 / pulsesPerUnit));
  }

  /** Judges all since the last verdict, and gives that motion. The machine must be at rest. */
  verdict(asked: Asked = {}): Motion {
    const { since } = this;
    const traces = this.axes.map((axis) => {
      const samples = samplesOf(this.card, axis);
      return samples.slice(samples.findLastIndex(({ t }) => t < since) + 1);
    });
    this.since = this.card.now();
    const reversals = asked.corners ? traces.flatMap(reversalsOf) : [];
    const { deadStopFrom = Infinity } = asked;
    const when = (t: number) => `${Math.round((t - since) * 1000)} ms into the stretch`;
    const faults = this.faultsOfCalls(since);

    this.axes.forEach((axis, column) => {
      const { name, index, pulsesPerUnit, maxSpeed } = axis;
      const units = (pulses: number) => Number((pulses / pulsesPerUnit).toPrecision(5));
      const [samples, limits] = [traces[column], limitsOf(axis, asked, this.deviation)];
      if (samples.at(-1)?.speed) faults.push(`${name} still moves`);

      const stop = this.card
        .deadStops(limits.end)
        .find(({ axis, t }) => axis === index && t >= since && t < deadStopFrom);
      if (stop)
        faults.push(`${name} stopped dead from ${units(stop.speed)}/s (${stop.why}), ${when(stop.t)}`);

      const fastest = samples.reduce((top, { speed }) => Math.max(top, Math.abs(speed)), 0);
      if (fastest > maxSpeed * pulsesPerUnit * SPEED_STEP) {
        faults.push(`${name} ran at ${units(fastest)}/s, above its maxSpeed of ${maxSpeed}`);
      }

      const steep = findSteepest(samples, limits, reversals, deadStopFrom);
      if (steep) {
        const { found, slope, seconds, t } = steep;
        faults.push(
          `${name} accelerated at ${units(found)}/s², not ${units(slope)}, over ±${seconds} s, ${when(t)}`,
        );
      }
    });
    if (faults.length > 0) assert.fail(faults.join("\n"));
    return this.motionOf(traces);
  }

  /** A homing has ended, so the axis's reference now has its home position. */
  homed(name: string) {
    const axis = this.axis(name);
    const { position, direction } = referenceOf(axis);
    const load = position + (direction < 0 ? pulsesOf(axis, axis.backlash) : 0);
    this.zeros[name] = load - pulsesOf(axis, axis.homePosition);
  }

  /** The place where the axis stands was given this position. */
  positionSet(name: string, position: number) {
    this.zeros[name] = this.loadOf(name) - pulsesOf(this.axis(name), position);
  }

  /** In units from the axis's zero. A ring's turns are counted too. */
  truePosition(name: string) {
    return (this.loadOf(name) - this.zeros[name]) / this.axis(name).pulsesPerUnit;
  }

  /** In units a second, at this moment. */
  trueSpeed(name: string) {
    const axis = this.axis(name);
    return (samplesOf(this.card, axis).at(-1)?.speed ?? 0) / axis.pulsesPerUnit;
  }

  /** A motor's true position in pulses, as that of a trigger, in units from the axis's zero. */
  inUnits(name: string, pulses: number) {
    return (pulses - this.zeros[name]) / this.axis(name).pulsesPerUnit;
  }

  /** The other way round, to place a switch. */
  inPulses(name: string, units: number) {
    return this.zeros[name] + pulsesOf(this.axis(name), units);
  }

  /** Each axis truly stands on the pulse that is nearest to its position. */
  assertAt(positions: Record<string, number>, source = "its target") {
    for (const [name, position] of Object.entries(positions)) {
      const { pulsesPerUnit, ringLength = Infinity } = this.axis(name);
      const truly = this.truePosition(name);
      const apart = Math.abs(truly - position) % ringLength;
      const pulses = Math.min(apart, ringLength - apart) * pulsesPerUnit;
      assert.ok(pulses <= 0.501, `${name} is truly at ${truly}, but ${source} is ${position}`);
    }
  }

  /** Takes the payload of a status node. */
  assertAsReported(status: Record<string, { position: number; command: number }>) {
    for (const { name } of this.axes) {
      this.assertAt({ [name]: status[name].position }, "its reported position");
      this.assertAt({ [name]: status[name].command }, "its reported command");
    }
  }

  private axis(name: string) {
    return this.axes.find((axis) => axis.name === name);
  }

  private loadOf(name: string) {
    return samplesOf(this.card, this.axis(name)).at(-1)?.load ?? 0;
  }

  private faultsOfCalls(since: number) {
    const recent = ({ t }) => t >= since;
    const refused = this.card.refusals().filter(recent);
    const unmodelled = this.card.unmodelled().filter(recent);
    return [
      ...new Set([
        ...refused.map(({ name, args, returns }) => `the library refused ${name}(${args}) with ${returns}`),
        ...unmodelled.map(({ axis, what }) => `not modelled, on axis ${axis}: ${what}`),
      ]),
    ];
  }

  private motionOf(traces: Sample[][]) {
    const times = traces[0].map(({ t }) => t);
    const table = (cell: (sample: Sample, axis: Axis) => number) =>
      times.map((_, row) => this.axes.map((axis, column) => cell(traces[column][row], axis)));
    return new Motion(
      this.axes,
      times,
      table(({ load }, { name }) => this.inUnits(name, load)),
      table(({ speed }, { pulsesPerUnit }) => speed / pulsesPerUnit),
    );
  }
}

/** The motion kept to the line through the points, in their order, so an arc also turned the right way. */
export function assertOnPath({ axes, points: trace }: Motion, points: number[][], { whole = true } = {}) {
  assert.ok(trace.length > 0, "nothing moved");
  assertFollowed({ axes, trace }, points, HUNDREDTH, whole);
}

/** The speed along the path was never above this. Backlash is no part of a path, and has a speed of its own. */
export function assertNoFaster({ axes, times, points }: Motion, speed: number) {
  const rows = 20;
  const rounding = 2 * Math.hypot(...axes.map(({ pulsesPerUnit }) => 1 / pulsesPerUnit));
  let top = 0;
  for (let row = rows; row < times.length; row++) {
    const way = Math.hypot(...points[row].map((position, column) => position - points[row - rows][column]));
    top = Math.max(top, (way - rounding) / (times[row] - times[row - rows]));
  }
  assert.ok(top <= speed * SPEED_STEP, `it ran at ${top}/s, not ${speed}`);
}
