// What the library does to a motion that is under way: a ramped stop, a new speed, or a new target.
import { RAMP } from "../driver/values";
import type { Axis } from "./axis";
import { refuse, refuseParameter } from "./codes";
import { slopeFor, slopeOf, ticksFor, wholeSteps, type SpeedPattern } from "./pattern";
import { rampLength } from "./profile";

/** The library checks no register's range here, so a value wraps at 16 bits. */
const REGISTER = 0xffff;

/** The time runs from the programmed speed, not from the present one. Only the lowest axis's time counts. */
export function rampDown(axis: Axis, seconds: number): void {
  const { job } = axis;
  if (job?.leadAxis === axis) job.motion?.change({ decel: slopeFor(seconds, job.motion.pattern) });
  job?.stop("ramp");
}

export function changeSpeed({ job, finishedMove }: Axis, speed: number, seconds: number): void {
  const motion = job?.motion;
  // A move that is over has no pulses left for the change.
  if (finishedMove) refuse("SlowDownPointError");
  if (!motion) return;
  const { pattern } = motion;
  const { step, sCurve, decelSeconds } = pattern;
  const [now, low, next] = [
    Math.round(motion.speed / step),
    Math.round(pattern.start / step),
    wholeSteps(speed, step),
  ];
  if (next === now) return;
  if (next === low) refuseParameter(3);

  const slope = (ticks: number): number => slopeOf(((ticks - 1) & REGISTER) + 1, pattern);
  const ticks = ticksFor(seconds, Math.abs(next - now), sCurve);
  const accel = next > now ? slope(ticks) : pattern.accel;
  // To the chip, one tick for the ramp down means the slope of the ramp up.
  const down = (ticks: number): number => (ticks === 1 ? accel : slope(ticks));
  const changes: Partial<SpeedPattern> = { max: Math.max(1, next & REGISTER) * step, accel };
  if (job.kind !== "move") return motion.change(next > now ? changes : { ...changes, decel: down(ticks) });

  // Speeding up keeps the time of the last ramp, and so makes it steeper.
  const lastTicks =
    next > now
      ? ticksFor(decelSeconds, next - low, sCurve)
      : sCurve
        ? ticksFor(decelSeconds, now - next, true)
        : ticks;
  // The library calculates the length of a straight ramp even for an S-curve, which needs twice as much.
  const straight = slopeOf(lastTicks, { step, sCurve: false });
  const lastRamp = next > low ? rampLength(low * step, next * step, straight) : 0;
  const point = Math.min(RAMP.longest, Math.floor(lastRamp));
  if ((seconds * Math.abs(next - now) * step) / 2 + point > motion.stepsLeft) refuse("SlowDownPointError");
  // Where the chip places the ramp itself, it adds the library's pulses to its own, and crawls through them.
  const placed = pattern.rampDownAt === undefined ? { rampDownOffset: point } : { rampDownAt: point };
  motion.change({ ...changes, ...placed, decel: down(lastTicks) });
}

/** The new end counts from the target that the library held before the move, wherever the axis really stood. */
export function changeTarget(axis: Axis, position: number): void {
  const { job } = axis;
  const pattern = job?.motion?.pattern;
  // The library knows only the pulses that it wrote itself, and none that the chip works out.
  const braking = pattern?.rampDownAt ?? pattern?.rampDownOffset ?? 0;
  const offset = position - axis.position;
  if (offset >= -2 * braking && offset <= braking) return;
  axis.target = position;
  if (job?.motion && job.kind !== "move") axis.card.misuses.add("a new target for what is not a single move");
  if (job && !job.stopping) job.operations[0]?.retarget?.(job, position - axis.targetBeforeMove);
}
