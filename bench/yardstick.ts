// A planner in the style of grbl, which only adds up the time: the yardstick for a path's run time.
// It follows the published method: junction deviation, trapezoids, and a queue of blocks that must end at rest.
import type { ArcStep, Point, Step } from "../lib/contract/program";

/** In mm and seconds. Every axis has the same limits. */
export const LIMITS = { speed: 100, accel: 500, deviation: 0.01, tolerance: 0.01, blocks: 16 };

interface Block {
  readonly length: number;
  readonly speed: number;
  readonly accel: number;
  /** The highest speed in the corner at its start. */
  readonly entry: number;
}

const minus = (one: Point, other: Point): Point => one.map((value, at) => value - (other[at] ?? 0));

/** The most along a direction at which no axis passes its own limit. */
const along = (direction: Point, limit: number): number =>
  (limit * Math.hypot(...direction)) / Math.max(...direction.map(Math.abs));

function chordEnds(from: Point, { to, plane: [u, v], center, direction, angle, turns }: ArcStep): Point[] {
  const [du, dv] = [(from[u] ?? 0) - center[0], (from[v] ?? 0) - center[1]];
  const [radius, sweep] = [Math.hypot(du, dv), angle + 2 * Math.PI * turns];
  const count = Math.ceil(sweep / (2 * Math.acos(Math.max(0, 1 - LIMITS.tolerance / radius))));
  const inner = Array.from({ length: Math.max(0, count - 1) }, (_, at) => {
    const part = (at + 1) / count;
    const heading = Math.atan2(dv, du) + (direction === "ccw" ? sweep : -sweep) * part;
    const point = from.map((value, coord) => value + ((to[coord] ?? 0) - value) * part);
    [point[u], point[v]] = [center[0] + radius * Math.cos(heading), center[1] + radius * Math.sin(heading)];
    return point;
  });
  return [...inner, to];
}

/** That of the circle which touches both lines, and passes `deviation` inside their corner. */
function junctionSpeed(before: Point, after: Point): number {
  const turn = minus(after, before);
  const cosHalf = Math.sqrt(Math.max(0, 1 - Math.hypot(...turn) ** 2 / 4));
  if (cosHalf > 1 - 1e-9) return Infinity;
  return Math.sqrt((along(turn, LIMITS.accel) * LIMITS.deviation * cosHalf) / (1 - cosHalf));
}

/** From rest to rest. */
function secondsOf(blocks: readonly Block[]): number {
  let [seconds, entry] = [0, 0];
  blocks.forEach(({ length, speed, accel }, at) => {
    const mostExit = blocks
      .slice(at + 1, at + LIMITS.blocks)
      .reduceRight(
        (exit, next) => Math.min(next.entry, Math.sqrt(exit ** 2 + 2 * next.accel * next.length)),
        0,
      );
    const exit = Math.min(mostExit, Math.sqrt(entry ** 2 + 2 * accel * length));
    const top = Math.min(speed, Math.sqrt(accel * length + (entry ** 2 + exit ** 2) / 2));
    seconds += length / top + ((top - entry) ** 2 + (top - exit) ** 2) / (2 * accel * top);
    entry = exit;
  });
  return seconds;
}

/** In ms, from the origin. It rests for dwells and M codes, but not for S words, as in grbl's laser mode. */
export function yardstickTime(steps: Iterable<Step>): number {
  const runs: Block[][] = [[]];
  let [position, direction, dwells] = [[0, 0, 0, 0], [0, 0, 0, 0], 0];
  for (const step of steps) {
    if (step.kind === "dwell") dwells += step.duration;
    if (step.kind === "dwell" || (step.kind === "code" && !step.moving)) runs.push([]);
    if (step.kind !== "line" && step.kind !== "arc") continue;
    const blocks = runs.at(-1) ?? [];
    for (const to of step.kind === "arc" ? chordEnds(position, step) : [step.to]) {
      const delta = minus(to, position);
      const length = Math.hypot(...delta);
      if (length === 0) continue;
      const heading = delta.map((part) => part / length);
      const speed = Math.min(step.feed === "rapid" ? Infinity : step.feed, along(delta, LIMITS.speed));
      const entry = Math.min(speed, blocks.at(-1)?.speed ?? 0, junctionSpeed(direction, heading));
      blocks.push({ length, speed, accel: along(delta, LIMITS.accel), entry });
      [position, direction] = [to, heading];
    }
  }
  return runs.reduce((sum, blocks) => sum + 1000 * secondsOf(blocks), dwells);
}
