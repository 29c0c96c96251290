// Reads the card's record of where the machine truly was.
import { pulsesOf } from "./machine";
import type { Axis, Card } from "./machine";

/** In seconds and pulses. `position` is the motor's, and `load` is where the table would be behind its backlash. */
export interface Sample {
  t: number;
  position: number;
  speed: number;
  load: number;
}

/** The reference card has no slack, so it is added here: a motor that reverses first crosses the backlash. */
export function samplesOf(card: Card, axis: Axis): Sample[] {
  const slack = pulsesOf(axis, axis.backlash);
  let load = 0;
  return card.trace(axis.index).map((sample) => {
    load = Math.min(Math.max(load, sample.position), sample.position + slack);
    return { ...sample, load };
  });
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
