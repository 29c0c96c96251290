// Where a motion is about to take its axes. The interlocks judge a motion by this.
import type { Axis } from "./axis";
import { brakingPulses } from "./profile";

/** In pulses. On a rotary axis, both may lie beyond one turn. */
export interface Travel {
  readonly from: number;
  readonly to: number;
  /** The axis may start in either direction, as at a handwheel. */
  readonly isUndecided?: true;
  /** It goes on from a rotary axis's zero, so `from` is not where the axis stands. */
  readonly hasWrapped?: boolean;
}

/** A straight line of one axis or of several. */
export type Leg = ReadonlyMap<Axis, Travel>;
export type Route = Iterable<Leg>;

/** A ramp down begins this much earlier than needed, as the scan may be late. */
const REACTION_SECONDS = 0.02;
/** An older count says nothing of the way that an axis goes now. */
const STALE_MS = 50;
/** A later scan looks at the rest. */
const MAX_TURNS_AHEAD = 64;

/** In pulses. Within its window the command counter stands for the encoder, which never stands quite still. */
export function slidePosition({ counters, scale, settings }: Axis): number {
  const lag = counters.lag();
  const { takeUpPulses } = counters.backlash;
  const follows = Math.abs(lag) <= scale.pulses(settings.inPositionWindow) + Math.abs(takeUpPulses);
  return counters.command() - (follows ? takeUpPulses : lag);
}

/** How far the axis would still go if the next scan stopped it with this ramp. */
export function stoppingPulses({ motor, currentMove }: Axis, decel = currentMove.decel): number {
  const rate = motor.readRate();
  const nextRate = Math.max(rate, Math.min(currentMove.rate, rate + currentMove.accel * REACTION_SECONDS));
  return nextRate * REACTION_SECONDS + brakingPulses(nextRate, { startRate: currentMove.startRate, decel });
}

/** `target` counts a rotary axis's turns, as `Counters.unwrapped` does. */
export function legTo(axis: Axis, target: number): Leg {
  const to = target - axis.counters.wrappedPulses();
  return new Map([[axis, { from: slidePosition(axis), to }]]);
}

export function undecidedLeg(axis: Axis): Leg {
  const from = slidePosition(axis);
  return new Map([[axis, { from, to: from, isUndecided: true }]]);
}

/** How far a quick stop would take the axis, in pulses. */
function quickStopPulses(axis: Axis): number {
  const { settings, currentMove } = axis;
  const { share = 1, decel } = currentMove;
  if (!axis.pulsing || share === 0) return 0;
  // A line brakes only as hard as its gentlest axis, which is not known here.
  const quick = currentMove.share === undefined ? settings.stopDecel * settings.pulsesPerUnit : 0;
  return share * stoppingPulses(axis, Math.max(decel, quick));
}

/** For a motion with no target: as far as a quick stop would take it, but not beyond a soft limit. */
export function stoppingLeg(axis: Axis, direction: number): Leg {
  const { scale, softLimits, counters } = axis;
  const command = counters.command();
  const toLimit = direction * (scale.pulses(direction > 0 ? softLimits.max : softLimits.min) - command);
  const to = command + direction * Math.max(1, Math.min(1 + quickStopPulses(axis), toLimit));
  return new Map([[axis, { from: slidePosition(axis), to }]]);
}

/** Where an axis is, and where it could come to rest: in pulses from the homing's reference, within one turn. */
export function reachOf(axis: Axis): [now: number, atRest: number] {
  const { scale, counters, currentMove, travelLimits } = axis;
  const { direction, endCount } = currentMove;
  const now = slidePosition(axis) - travelLimits.shift;
  if (!axis.pulsing || direction === 0 || axis.takesUpBacklash) return [scale.wrap(now), scale.wrap(now)];
  const command = counters.command();
  const left = endCount === undefined ? Infinity : scale.wrap(direction * (endCount - command));
  const atRest = command - travelLimits.shift + direction * Math.min(left, quickStopPulses(axis));
  return [scale.wrap(now), scale.wrap(atRest)];
}

/** For a motion that the card steers, where only the counters tell which way each axis goes. */
export function observedRoute(axes: readonly Axis[]): () => Route {
  const last = new Map<Axis, { count: number; direction: number; time: number }>();
  return () =>
    axes.map((axis) => {
      const count = axis.counters.unwrapped();
      const time = axis.clock.now();
      const known = last.get(axis);
      const seen = known && time - known.time <= STALE_MS ? known : { count, direction: 0 };
      const direction = axis.moving ? Math.sign(count - seen.count) || seen.direction : 0;
      last.set(axis, { count, direction, time });
      return direction === 0 ? undecidedLeg(axis) : stoppingLeg(axis, direction);
    });
}

/** Like a soft limit, an interlock stays where it is on the machine when an axis gets a new zero. */
export function fromReference(leg: Leg): Iterable<Leg> {
  const shifted = ({ travelLimits: { shift } }: Axis, travel: Travel): Travel => ({
    ...travel,
    from: travel.from - shift,
    to: travel.to - shift,
  });
  return withinOneTurn(new Map([...leg].map(([axis, travel]) => [axis, shifted(axis, travel)])));
}

/** Cuts a leg wherever a rotary axis passes its zero, and gives each part within one turn. */
function* withinOneTurn(leg: Leg): Iterable<Leg> {
  const rotary = [...leg].filter(([{ scale }]) => scale.turnLength !== undefined);
  if (rotary.length === 0) return void (yield leg);
  // The counter wraps half a pulse before zero.
  const turnOf = ({ scale }: Axis, pulses: number): number => {
    const turn = scale.turnLength ?? 0;
    return turn && Math.floor((pulses + 0.5) / turn) * turn;
  };
  const cuts = rotary.flatMap(([axis, { from, to }]) => {
    const turn = (axis.scale.turnLength ?? 0) * Math.sign(to - from);
    const first = turnOf(axis, from) - 0.5 + Math.max(0, turn);
    const count = turn && Math.min(MAX_TURNS_AHEAD, Math.ceil((to - first) / turn));
    return Array.from(
      { length: Math.max(0, count) },
      (_, index) => (first + index * turn - from) / (to - from),
    );
  });
  const shares = [0, ...cuts.sort((one, other) => one - other), 1].slice(0, MAX_TURNS_AHEAD + 1);
  for (const [index, end] of shares.slice(1).entries()) {
    const start = shares[index] ?? 0;
    const partOf = (axis: Axis, travel: Travel): Travel => {
      const at = (share: number): number => travel.from + share * (travel.to - travel.from);
      const turns = turnOf(axis, at((start + end) / 2));
      return {
        ...travel,
        from: at(start) - turns,
        to: at(end) - turns,
        hasWrapped: turns !== turnOf(axis, travel.from),
      };
    };
    yield new Map([...leg].map(([axis, travel]) => [axis, partOf(axis, travel)]));
  }
}
