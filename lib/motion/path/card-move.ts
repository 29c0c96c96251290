// One call that starts or queues a move, in pulses.
import type { ProfileLetter } from "../../driver/functions";
import { ARC_DIRECTION, AXES_PER_GROUP, TOP_RATE } from "../../driver/values";
import type { AxisHome, Course } from "../axis/axis";
import { modulo } from "../modulo";
import { curve, offset, pointAt, polar, shares, TURN } from "./curve";
import type { Curve } from "./curve";
import { changedMask, roundedCenter } from "./cutting";
import { maskOf } from "./frame";
import type { Frame, Place } from "./frame";
import type { Piece } from "./pieces";
import type { Point } from "./program";
import type { Segment } from "./segments";

/** An arc that is this near to its chord, in pulses, goes as a line: its rounded ends could make it a circle. */
const FLAT = 0.5;

/**
 * The card's shape for a stretch of a segment, from where the pulses so far lead. Undefined where the card
 * would take an arc of nearly a turn for next to nothing.
 */
export function inPulses(
  frame: Frame,
  whole: Curve,
  from: Point,
  begin: number,
  end: number,
): Curve | undefined {
  const to = frame.pulses(pointAt(whole, end));
  if (!whole.arc) return curve(from, to);
  const wanted = whole.arc.sweep * (end - begin);
  const circle = { plane: whole.arc.plane, center: roundedCenter(frame, whole.arc) };
  const start = polar(circle, from);
  if (start.radius * (1 - Math.cos(wanted / 2)) < FLAT) return curve(from, to);
  const closed = (changedMask(from, to) & maskOf(circle.plane)) === 0;
  const sense = Math.sign(wanted);
  const sweep = sense * (closed ? TURN : modulo(sense * (polar(circle, to).angle - start.angle), TURN));
  return Math.abs(sweep - wanted) < Math.PI ? curve(from, to, { ...circle, sweep }) : undefined;
}

/** The places that a shape gives pulses to. */
export function movedMask({ from, to, arc }: Curve): number {
  return changedMask(from, to) | (arc ? maskOf(arc.plane) : 0);
}

export class CardMove {
  /** Along the path, in pulses a second. */
  readonly startRate: number;
  readonly rate: number;
  readonly accelSeconds: number;
  readonly decelSeconds: number;
  /** The ramp of a stop, in pulses a second². */
  readonly decel: number;

  constructor(
    private readonly card: AxisHome,
    readonly places: readonly Place[],
    /** In pulses. */
    readonly shape: Curve,
    readonly segment: Segment,
    readonly piece: Piece,
    readonly letter: ProfileLetter,
  ) {
    const { length, entry, top, exit } = piece;
    const parts = shares(shape);
    const planned = shares(segment.curve);
    const axisRates = places.map(({ axis, at, maxSpeed, pulsesPerUnit }) => {
      // A ceiling may have come since the path was planned.
      axis.requireUnderCeilings(top * (planned[at] ?? 0) * pulsesPerUnit);
      const ceilings = [...axis.ceilings].map(({ rate }) => rate);
      return Math.min(maxSpeed * pulsesPerUnit, ...ceilings) / (parts[at] ?? 0);
    });
    // The rounded shape takes the time of the true one, so each axis keeps within a pulse of its plan.
    const rate = Math.min((top * shape.length) / length, TOP_RATE, ...axisRates);
    this.rate = Math.max(1, Math.floor(rate + 1e-6));
    this.startRate = Math.round((this.rate * Math.min(entry, exit)) / top);
    const [up, down] = [(top - entry) / segment.accel, (top - exit) / segment.decel];
    // The card may refuse ramps that are a rounding longer than the move.
    const room = (2 * shape.length) / (this.startRate + this.rate) / (up + down);
    const fit = this.startRate === this.rate ? 0 : Math.min(1, room);
    this.accelSeconds = up * fit;
    this.decelSeconds = down * fit;
    this.decel = (segment.decel * this.rate) / top;
  }

  /** In ms. */
  get time(): number {
    const lost = ((this.accelSeconds + this.decelSeconds) * (this.rate - this.startRate)) / 2;
    return (1000 * (this.shape.length + lost)) / this.rate;
  }

  /** `alone` says that no move is queued behind it, which could turn the axis round. */
  course({ axis, at }: Place, alone: boolean): Course {
    const { from, to, arc } = this.shape;
    const way = (to[at] ?? 0) - (from[at] ?? 0);
    const { startRate, rate, decel } = this;
    const returns = arc ? way === 0 : way !== 0 && axis.scale.wrap(way) === 0;
    const heading = alone && !arc?.plane.includes(at) ? Math.sign(way) : 0;
    const endsAt = returns ? undefined : axis.scale.wrap(to[at] ?? 0);
    const share = shares(this.shape)[at];
    return { heading, startRate, rate, share, decel, endsAt, stopSeconds: (rate - startRate) / decel };
  }

  send(): void {
    const { library, settings } = this.card;
    const { places, shape, letter } = this;
    const { cardNo } = settings;
    const ramps = [this.startRate, this.rate, this.accelSeconds, this.decelSeconds] as const;
    const axes = places.map(({ axis }) => axis.settings.index);
    const [lowest = 0] = axes;
    const firstHalf = lowest < AXES_PER_GROUP;
    const way = offset(shape.from, shape.to);
    const [a = 0, b = 0, c = 0, d = 0] = places.map(({ at }) => way[at] ?? 0);
    if (shape.arc) {
      const { plane, center, sweep } = shape.arc;
      const [u = 0, v = 0] = places.map(({ at }) => (center[plane.indexOf(at)] ?? 0) - (shape.from[at] ?? 0));
      // With its two axes swapped, an arc turns the other way.
      const mirrored = (places[0]?.at !== plane[0]) !== settings.arcReversed;
      const dir = ARC_DIRECTION[sweep > 0 !== mirrored ? "ccw" : "cw"];
      if (axes.length === 2) library[`start_${letter}r_arc2`](cardNo, axes, u, v, a, b, dir, ...ramps);
      else library[`start_${letter}r_arc_${firstHalf ? "xyz" : "abc"}`](cardNo, u, v, a, b, c, dir, ...ramps);
    } else if (axes.length === 1) library[`start_${letter}r_move`](cardNo, lowest, a, ...ramps);
    else if (axes.length === 2) library[`start_${letter}r_line2`](cardNo, axes, a, b, ...ramps);
    else if (axes.length === 3) library[`start_${letter}r_line3`](cardNo, axes, a, b, c, ...ramps);
    else library[`start_${letter}r_line4${firstHalf ? "" : "_abcd"}`](cardNo, a, b, c, d, ...ramps);
  }
}
