// Episodes of several axes: lines, curves and programs.
import assert from "node:assert/strict";
import { assertNoFaster, assertOnPath } from "../judge";
import type { Rig } from "../rig";
import { Drawing } from "../shapes";
import type { Random } from "./random";
import { linearAxes, nearMiddle, randomMoment } from "./setting";
import type { Episode } from "./setting";

const anyProfile = (random: Random) => random.oneOf("trapezoid", "trapezoid", "s-curve");
const anyOrder = (rig: Rig, random: Random) => random.shuffled(linearAxes(rig)).map(({ name }) => name);
const drawingOn = async (rig: Rig, names: string[]) => new Drawing(names, await rig.positions(names));

/** On between `least` and `most` axes, as far as the machine has them. */
function newDrawing(rig: Rig, random: Random, least: number, most: number) {
  return drawingOn(rig, anyOrder(rig, random).slice(0, Math.floor(random.between(least, most + 0.999))));
}

function addLine(drawing: Drawing, random: Random, reach = 8) {
  // The first axis always moves. Each of the others may have no length.
  const moves = (place: number) => place === 0 || random.chance(0.8);
  return drawing.line(...drawing.end.map((at, place) => (moves(place) ? nearMiddle(random, reach) : at)));
}

function addArc(drawing: Drawing, random: Random, rises: boolean) {
  const [radius, bearing] = [random.between(1, 5), random.between(0, 2 * Math.PI)];
  const center = [drawing.end[0] + radius * Math.cos(bearing), drawing.end[1] + radius * Math.sin(bearing)];
  const degrees =
    random.oneOf(1, -1) * random.oneOf(random.between(20, 270), random.between(270, 350), 180, 360);
  return drawing.arc(center, degrees, ...(rises ? [random.oneOf(1, -1) * random.oneOf(0.05, 2, 15)] : []));
}

function addProgram(drawing: Drawing, random: Random) {
  for (let count = 0; count < 5; count++) {
    if (count === 0 || random.chance(0.6)) addLine(drawing, random, 4);
    else addArc(drawing, random, drawing.axes.length > 2 && random.chance());
  }
  return drawing;
}

const interpolate = (drawing: Drawing, more: object) => ({
  axis: drawing.axes,
  ...drawing.segments[0],
  ...more,
});

function runOf(drawing: Drawing, format: string, speed: number) {
  const { axes: axis, segments } = drawing;
  return format === "gcode"
    ? { axis, format, program: drawing.gcode(speed) }
    : { axis, program: segments, speed };
}

async function assertDrawn(rig: Rig, drawings: Drawing[], speed: number, whole = true) {
  const corners = drawings.some(({ points }) => points.length > 2);
  const motion = await rig.verdict({ corners });
  for (const { axes, points, target } of drawings) {
    assertOnPath(motion.of(...axes), points, { whole });
    assertNoFaster(motion.of(...axes), speed);
    if (whole) rig.judge.assertAt(target);
  }
}

async function cut(rig: Rig, random: Random, drawing: Drawing) {
  const speed = random.between(20, 90);
  await rig.done("interpolate", interpolate(drawing, { speed, profile: anyProfile(random) }));
  await assertDrawn(rig, [drawing], speed);
}

export const lines: Episode = async (rig, random) => {
  for (const count of [2, 3, 4])
    await cut(rig, random, addLine(await newDrawing(rig, random, count, count), random));
};

export const arcs: Episode = async (rig, random) => {
  for (let count = 0; count < 2; count++) {
    await cut(rig, random, addArc(await newDrawing(rig, random, 2, 2), random, false));
  }
};

export const helix: Episode = async (rig, random) => {
  await cut(rig, random, addArc(await newDrawing(rig, random, 3, 3), random, true));
};

export const stoppedLine: Episode = async (rig, random) => {
  const drawing = await newDrawing(rig, random, 2, 4);
  drawing.line(...drawing.end.map((at) => at + random.oneOf(1, -1) * random.between(5, 15)));
  const speed = random.oneOf(5, 60);
  const line = rig.expect(["done", "stopped"], "interpolate", interpolate(drawing, { speed }));
  await rig.until((status) => status[drawing.axes[0]].position !== drawing.points[0][0], line);
  await randomMoment(rig, random, drawing.axes[0], line);
  await Promise.all([rig.done("stop", { axis: random.oneOf("all", ...drawing.axes) }), line]);
  await assertDrawn(rig, [drawing], speed, false);
};

/** A chip draws one line at a time, so the second has to wait or find another way. */
export const twoAtOnce: Episode = async (rig, random) => {
  const names = anyOrder(rig, random);
  const line = addLine(await drawingOn(rig, names.slice(0, 2)), random);
  const other = await drawingOn(rig, names.slice(2));
  const drawings = [line, random.chance() ? addLine(other, random) : addArc(other, random, false)];
  const speed = random.between(20, 50);
  await Promise.all(drawings.map((drawing) => rig.done("interpolate", interpolate(drawing, { speed }))));
  await assertDrawn(rig, drawings, speed);
};

export const program: Episode = async (rig, random) => {
  const drawing = addProgram(await newDrawing(rig, random, 2, 4), random);
  const speed = random.between(30, 90);
  const run = runOf(drawing, random.oneOf("segments", "gcode"), speed);
  await rig.done("path", { ...run, profile: anyProfile(random) });
  await assertDrawn(rig, [drawing], speed);
};

export const pausedProgram: Episode = async (rig, random) => {
  const drawing = addProgram(await newDrawing(rig, random, 2, 3), random);
  // The last line leaves time for the pause, however short the rest is.
  drawing.line(drawing.end[0] + (drawing.end[0] < nearMiddle(random, 0) ? 20 : -20), ...drawing.end.slice(1));
  const speed = random.between(25, 40);
  const path = rig.done("path", runOf(drawing, random.oneOf("segments", "gcode"), speed));
  await randomMoment(rig, random, drawing.axes[0], path, 400);
  await rig.done("path", { action: "pause" });
  for (const name of drawing.axes) assert.equal(rig.judge.trueSpeed(name), 0, `${name} moves in the pause`);
  rig.judge.assertAsReported(await rig.status());
  await Promise.all([rig.done("path", { action: "resume" }), path]);
  await assertDrawn(rig, [drawing], speed);
};

export const stoppedProgram: Episode = async (rig, random) => {
  const drawing = addProgram(await newDrawing(rig, random, 2, 4), random);
  const speed = random.between(30, 90);
  const path = rig.expect(["done", "stopped"], "path", runOf(drawing, "segments", speed));
  await rig.until((status) => status[drawing.axes[0]].position !== drawing.points[0][0], path);
  await randomMoment(rig, random, drawing.axes[0], path, 600);
  await Promise.all([rig.done("stop"), path]);
  await assertDrawn(rig, [drawing], speed, false);
};
