// Runs programs on the simulated machine, and judges the motion by its true position.
import assert from "node:assert/strict";
import { GcodeReader } from "../../lib/gcode";
import { machine, X, Y, Z } from "../support/machine";
import type { Machine, MachineOptions } from "../support/machine";

export { near } from "../motion/run-watch";

export const STARTS = /^start_/;

/** Fine pulses, so that rounding hides little. */
export const FINE = [X, Y, Z].map((axis) => ({ ...axis, pulsesPerUnit: 1000 }));

export const line = (...target: number[]) => ({ shape: "line", target });
export const arc = (target: number[], center: number[], direction = "ccw") => ({
  shape: "arc",
  target,
  center,
  direction,
});

export function polygon(sides: number, radius: number) {
  return Array.from({ length: sides }, (_, side) => {
    const angle = (2 * Math.PI * (side + 1)) / sides;
    return line(radius * Math.cos(angle) - radius, radius * Math.sin(angle));
  });
}

function* chunksOf(program: string | object[], start) {
  if (typeof program === "string") return yield* new GcodeReader(program, { start });
  const steps = program.map((step, place) => ({ kind: "shape", line: place + 1, ...step }));
  while (steps.length > 0) yield steps.splice(0, 1000);
}

/** Begins a path as the node does. `notices` collects all but the request for the program. */
export function begin(
  m: Machine,
  program: string | object[],
  request = {},
  operation = "runPath",
  sender = {},
) {
  const notices = [];
  async function load({ id, start }) {
    for (const steps of chunksOf(program, start)) if (!(await m.start("loadPath", { id, steps }))) return;
    await m.start("loadPath", { id, steps: [], last: true });
  }
  const notify = (notice) =>
    notice.topic === "load" ? queueMicrotask(() => load(notice)) : notices.push(notice);
  const format = typeof program === "string" ? "gcode" : "segments";
  const result = m.start(operation, { format, axis: ["all"], ...request }, Object.assign(sender, { notify }));
  return Object.assign(result, { notices });
}

export const runProgram = (m: Machine, program, request?) => m.settled(begin(m, program, request));
export const checkProgram = (m: Machine, program, request?) =>
  m.settled(begin(m, program, request, "checkPath"));

/** A machine that records where each axis truly is, every millisecond. */
export async function traced(options: MachineOptions = {}) {
  const m = await machine({ axes: FINE, ...options });
  const axes = m.card.settings.axes;
  const pulses = () => axes.map(({ index }) => m.sim.truePosition(index));
  const trace: number[][] = [];
  const speeds: number[][] = [];
  // Bound now, so that the samples stay exact when a test makes the timer coarse.
  const after = m.clock.after.bind(m.clock);
  (function sample() {
    trace.push(pulses().map((count, at) => count / axes[at].pulsesPerUnit));
    speeds.push(axes.map(({ index, pulsesPerUnit }) => m.sim.trueSpeed(index) / pulsesPerUnit));
    after(1, sample);
  })();
  return { ...m, axes, pulses, trace, speeds };
}

export type Traced = Awaited<ReturnType<typeof traced>>;

export const topSpeed = ({ speeds }: Traced) =>
  speeds.reduce((top, each) => Math.max(top, Math.hypot(...each)), 0);

/** How often the machine set off. */
export function departures({ speeds }: Traced) {
  const moving = speeds.map((each) => each.some((speed) => speed !== 0));
  return moving.filter((now, time) => now && !moving[time - 1]).length;
}

/**
 * A corner that is taken at the speed of a circle passing `deviation` inside it changes the velocity at once,
 * by at most √(8 · accel · deviation). Beyond one such step, no window may show more than the acceleration.
 */
export function assertWithinLimits({ axes, trace, speeds, sim }: Traced, deviation = 0) {
  assert.equal(sim.abruptStops, 0);
  axes.forEach(({ name, maxSpeed, accel, pulsesPerUnit }, at) => {
    const fastest = speeds.reduce((top, each) => Math.max(top, Math.abs(each[at])), 0);
    assert.ok(fastest <= maxSpeed * 1.0001, `${name} ran at ${fastest}`);
    for (const window of [10, 40, 150]) {
      const seconds = window / 1000;
      // Each of the three samples is rounded, and so is the piece of the path that it lies on.
      const allowed = accel * seconds ** 2 + Math.sqrt(8 * accel * deviation) * seconds + 4 / pulsesPerUnit;
      for (let time = window; time + window < trace.length; time++) {
        const bend = Math.abs(trace[time + window][at] - 2 * trace[time][at] + trace[time - window][at]);
        if (bend > allowed * 1.01)
          assert.fail(`${name} gained ${bend / seconds ** 2}/s² over ${window} ms at ${time} ms`);
      }
    }
  });
}

function distanceToLine(point: number[], from: number[], to: number[]) {
  let [along, length] = [0, 0];
  point.forEach((value, at) => {
    along += (value - from[at]) * (to[at] - from[at]);
    length += (to[at] - from[at]) ** 2;
  });
  const part = Math.min(1, Math.max(0, along / length || 0));
  return Math.hypot(...point.map((value, at) => from[at] + part * (to[at] - from[at]) - value));
}

/** The machine kept to the points' line in their order, and with `whole` went along all of it. */
export function assertFollowed({ trace, axes }: Traced, points: number[][], tolerance: number, whole = true) {
  const within = tolerance + 1.5 * Math.hypot(...axes.map(({ pulsesPerUnit }) => 1 / pulsesPerUnit));
  const stride = Math.hypot(...axes.map(({ maxSpeed }) => maxSpeed / 1000)) + 2 * within;
  // Where a path doubles back, one position may stand for several of its lines.
  let lines = new Set([0]);
  trace.forEach((point, time) => {
    if (time > 0 && point.every((value, at) => value === trace[time - 1][at])) return;
    for (const index of lines) {
      const corner = points[index + 1];
      if (index + 2 < points.length && distanceToLine(point, corner, corner) <= stride) lines.add(index + 1);
    }
    lines = new Set(
      [...lines].filter((index) => distanceToLine(point, points[index], points[index + 1]) <= within),
    );
    if (lines.size === 0) assert.fail(`(${point}) at ${time} ms is off the path`);
  });
  if (whole) assert.ok(lines.has(points.length - 2), "a part of the path was left out");
}

/** Points of an arc in the first two axes, close enough to stand for it. The other axes move in step. */
export function arcPoints(from: number[], center: number[], sweep: number, rise: number[] = []) {
  const radius = Math.hypot(from[0] - center[0], from[1] - center[1]);
  const start = Math.atan2(from[1] - center[1], from[0] - center[0]);
  const count = Math.ceil(Math.abs(sweep) * Math.sqrt(radius / 8e-4)) + 1;
  return Array.from({ length: count + 1 }, (_, step) => {
    const angle = start + (sweep * step) / count;
    const others = from.slice(2).map((value, at) => value + ((rise[at] ?? 0) * step) / count);
    return [center[0] + radius * Math.cos(angle), center[1] + radius * Math.sin(angle), ...others];
  });
}
