// Reads the card's record of where the machine truly was.
import { pulsesOf, type Axis, type Card } from "./machine";

/** In seconds and pulses. `position` is the motor's, and `load` is where the table would be behind its backlash. */
export interface Sample {
  t: number;
  position: number;
  speed: number;
  load: number;
}

const known = new WeakMap<Card, Map<Axis, Sample[]>>();

/** The reference card has no slack, so it is added here: a motor that reverses first crosses the backlash. */
export function samplesOf(card: Card, axis: Axis): Sample[] {
  const slack = pulsesOf(axis, axis.backlash);
  if (!known.has(card)) known.set(card, new Map());
  const samples = known.get(card).get(axis) ?? [];
  known.get(card).set(axis, samples);
  let load = samples.at(-1)?.load ?? 0;
  for (const { t, position, speed } of card.trace(axis.index, samples.length)) {
    load = Math.min(Math.max(load, position), position + slack);
    samples.push({ t, position, speed, load });
  }
  return samples;
}

/** The motor's position at any time. Before and after the samples it stands still. */
export function positionAt(samples: Sample[], time: number) {
  let [low, high] = [0, samples.length - 1];
  if (time <= samples[low].t) return samples[low].position;
  if (time >= samples[high].t) return samples[high].position;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (samples[middle].t <= time) low = middle;
    else high = middle;
  }
  const [from, to] = [samples[low], samples[high]];
  return from.position + ((to.position - from.position) * (time - from.t)) / (to.t - from.t);
}

/** The times at which the motor set off in the other direction. */
export function reversalsOf(samples: Sample[]) {
  const moving = samples.filter(({ speed }) => speed !== 0);
  return moving.filter(({ speed }, row) => row > 0 && speed * moving[row - 1].speed < 0).map(({ t }) => t);
}

/** A stretch of motion as a flow would see it: in units, from the axes' zeros. */
export class Motion {
  constructor(
    readonly axes: Axis[],
    readonly times: number[],
    /** One row for each time, with one column for each axis. */
    readonly points: number[][],
    private readonly velocities: number[][],
  ) {}

  /** The same motion with these axes only, in this order. */
  of(...names: string[]) {
    const columns = names.map((name) => this.axes.findIndex((axis) => axis.name === name));
    const pick = <Value>(row: Value[]) => columns.map((column) => row[column]);
    return new Motion(pick(this.axes), this.times, this.points.map(pick), this.velocities.map(pick));
  }

  /** The part between two times. */
  between(since: number, until = Infinity) {
    const [first, end] = [since, until].map((time) => this.times.findLastIndex((t) => t < time) + 1);
    const part = <Row>(rows: Row[]) => rows.slice(first, end);
    return new Motion(this.axes, part(this.times), part(this.points), part(this.velocities));
  }

  /** This motion, and then a later one. */
  concat({ times, points, velocities }: Motion) {
    const [allPoints, allVelocities] = [this.points.concat(points), this.velocities.concat(velocities)];
    return new Motion(this.axes, this.times.concat(times), allPoints, allVelocities);
  }

  /** The speed along the path at each time. */
  get speeds() {
    return this.velocities.map((velocity) => Math.hypot(...velocity));
  }

  get topSpeed() {
    return this.speeds.reduce((top, speed) => Math.max(top, speed), 0);
  }

  /** The least and the greatest position of the first axis. */
  get extent() {
    const positions = this.points.map(([position]) => position).sort((one, other) => one - other);
    return [positions[0], positions.at(-1)];
  }
}
