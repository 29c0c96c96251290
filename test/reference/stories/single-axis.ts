// Episodes of one axis: moves, runs, jogs and stops.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { near } from "../../path/bench";
import { assertNoFaster } from "../judge";
import { now } from "../machine";
import type { Axis } from "../machine";
import type { Rig } from "../rig";
import type { Motion } from "../trace";
import type { Random } from "./random";
import { linearAxes, MIDDLE, nearMiddle, randomMoment } from "./setting";
import type { Episode } from "./setting";

const anyAxis = (rig: Rig, random: Random) => random.oneOf(...linearAxes(rig));
const awayFromHome = ({ homeDirection }: Axis) => (homeDirection === "positive" ? -1 : 1);

/** Ramps for a command, and the same in the judge's terms. */
function anyRamps(random: Random, axis: Axis) {
  const slope = () => random.between(axis.accel / 3, axis.accel);
  const slopes = random.chance() ? { accel: slope(), decel: slope() } : {};
  const sCurve = random.chance(0.4);
  return { ramps: { ...slopes, profile: sCurve ? "s-curve" : "trapezoid" }, asked: { ...slopes, sCurve } };
}

/** The axis never left the stretch between these positions. */
function assertWithin(motion: Motion, { name, pulsesPerUnit }: Axis, positions: number[]) {
  const [least, most] = motion.of(name).extent;
  const isWithin =
    least >= Math.min(...positions) - 1 / pulsesPerUnit && most <= Math.max(...positions) + 1 / pulsesPerUnit;
  assert.ok(isWithin, `${name} went from ${least} to ${most}, beyond ${positions.join(", ")}`);
}

/** A speed is a whole number of the chip's steps, and the finest of those is 0.1 pulses a second. */
function assertSpeed(found: number, wanted: number, { pulsesPerUnit }: Axis) {
  near(found, wanted, Math.abs(wanted) / 100 + 0.1 / pulsesPerUnit);
}

const untilAtSpeed = (rig: Rig, { name }: Axis, speed: number, command) =>
  rig.until((status) => Math.abs(Math.abs(status[name].speed) - speed) < speed / 100, command);

export const queuedMoves: Episode = async (rig, random) => {
  const axis = anyAxis(rig, random);
  const { ramps, asked } = anyRamps(random, axis);
  const move = { axis: axis.name, speed: random.between(30, axis.maxSpeed), ...ramps };
  const [position, step] = [nearMiddle(random), random.oneOf(1, -1) * random.oneOf(0.013, 0.4, 3.217)];
  const first = rig.done("move", { ...move, position });
  await randomMoment(rig, random, axis.name, first, 50);
  const steps = [1, 2, 3, 4].map(() => rig.done("move", { ...move, mode: "relative", position: step }));
  await Promise.all([first, ...steps]);
  assertNoFaster((await rig.verdict(asked)).of(axis.name), move.speed);
  rig.judge.assertAt({ [axis.name]: position + 4 * step });
};

export const replacedMove: Episode = async (rig, random) => {
  const axis = anyAxis(rig, random);
  const { ramps, asked } = anyRamps(random, axis);
  const move = { axis: axis.name, speed: random.between(20, 80), ...ramps };
  const [start] = await rig.positions([axis.name]);
  const targets = [nearMiddle(random, 15), nearMiddle(random, 15), nearMiddle(random, 15)];
  const moves = [];
  for (const position of targets) {
    if (moves.length > 0) await randomMoment(rig, random, axis.name, moves.at(-1));
    moves.push(rig.expect(["done", "replaced"], "move", { ...move, position, whenBusy: "replace" }));
  }
  assert.equal((await Promise.all(moves)).at(-1).outcome, "done");
  assertWithin(await rig.verdict(asked), axis, [start, ...targets]);
  rig.judge.assertAt({ [axis.name]: targets.at(-1) });
};

export const changedSpeed: Episode = async (rig, random) => {
  const axis = anyAxis(rig, random);
  const { ramps, asked } = anyRamps(random, axis);
  const [slow, fast] = [random.between(3, 15), random.between(40, 70)];
  const [first, ...later] = random.oneOf([slow, fast], [fast, slow, fast]);
  const [start] = await rig.positions([axis.name]);
  const position = start + awayFromHome(axis) * 80;
  const move = rig.done("move", { axis: axis.name, position, speed: first, ...ramps });
  await randomMoment(rig, random, axis.name, move, 150);
  for (const value of later) {
    await rig.done("axis", { axis: axis.name, action: "change-speed", value });
    await untilAtSpeed(rig, axis, value, move);
  }
  await move;
  const motion = await rig.verdict(asked);
  assertWithin(motion, axis, [start, position]);
  assertSpeed(motion.of(axis.name).topSpeed, fast, axis);
  rig.judge.assertAt({ [axis.name]: position });
};

export const stoppedMoves: Episode = async (rig, random) => {
  const axis = anyAxis(rig, random);
  for (const speed of [random.between(3, 10), random.between(40, axis.maxSpeed)]) {
    const sCurve = random.chance(0.4);
    const [start] = await rig.positions([axis.name]);
    const position = start + awayFromHome(axis) * random.between(5, 25);
    const values = { axis: axis.name, position, speed, profile: sCurve ? "s-curve" : "trapezoid" };
    const move = rig.expect(["done", "stopped"], "move", values);
    await randomMoment(rig, random, axis.name, move, 350);
    await Promise.all([rig.done("stop", { axis: random.oneOf("all", axis.name) }), move]);
    assertWithin(await rig.verdict({ sCurve }), axis, [start, position]);
  }
};

export const immediateStop: Episode = async (rig, random) => {
  const [x] = rig.axes;
  const run = { axis: "x", velocity: awayFromHome(x) * random.between(20, 60) };
  await rig.done("velocity", run);
  const deadStopFrom = now();
  await rig.done("stop", { mode: "immediate" });
  await rig.verdict({ deadStopFrom });
  await rig.goTo({ x: nearMiddle(random) });
};

export const velocityRun: Episode = async (rig, random) => {
  const axis = anyAxis(rig, random);
  const { ramps, asked } = anyRamps(random, axis);
  const speeds = [
    random.between(3, 10),
    random.between(40, 80),
    random.between(3, 30),
    -random.between(3, 30),
  ];
  for (const velocity of speeds.map((speed) => speed * awayFromHome(axis))) {
    await rig.done("velocity", { axis: axis.name, velocity, ...ramps });
    assertSpeed(rig.judge.trueSpeed(axis.name), velocity, axis);
  }
  await rig.done("velocity", { axis: axis.name, velocity: 0 });
  await rig.verdict({ ...asked, decel: undefined });
};

export const runToSoftLimit: Episode = async (rig, random) => {
  const [x] = rig.axes;
  const limit = x.homeDirection === "positive" ? x.max : x.min;
  for (const speed of [random.between(3, 10), random.between(50, 90)]) {
    await rig.done("velocity", { axis: "x", velocity: -awayFromHome(x) * speed });
  }
  await rig.until(({ x }) => x.state === "error-stop" && x.speed === 0);
  assert.equal((await rig.status()).x.fault.code, "SOFT_LIMIT");
  await rig.done("axis", { axis: "x", action: "reset" });
  assertWithin(await rig.verdict(), x, [x.min, x.max]);
  rig.judge.assertAt({ x: limit }, "its soft limit");
};

export const heldJog: Episode = async (rig, random) => {
  const axis = anyAxis(rig, random);
  const speed = random.between(5, 50);
  const jog = { axis: axis.name, velocity: awayFromHome(axis) * speed, lease: 500 };
  const isReleased = random.chance();
  const held = rig.expect([isReleased ? "done" : "lease"], "jog", jog);
  await untilAtSpeed(rig, axis, speed, held);
  await rig.done("jog", jog);
  if (isReleased) await rig.done("jog", { ...jog, velocity: 0 });
  await held;
  await rig.until((status) => status[axis.name].state === "standstill");
  assertSpeed((await rig.verdict()).of(axis.name).topSpeed, speed, axis);
};

export const verySlowMove: Episode = async (rig, random) => {
  const [x] = rig.axes;
  // Any backlash is taken up first, so that all the pulses which follow are the slow move's.
  await rig.goTo({ x: MIDDLE + 1 });
  await rig.goTo({ x: MIDDLE + 2 });
  const rate = random.oneOf(7, 23, 61, 137, 490);
  const [speed, distance] = [rate, Math.round(rate / 2)].map((pulses) => pulses / x.pulsesPerUnit);
  const start = rig.judge.truePosition("x");
  await rig.done("move", { axis: "x", position: start + distance, speed });
  const motion = (await rig.verdict()).of("x");
  assertSpeed(motion.topSpeed, speed, x);
  near(motion.times.at(-1) - motion.times[0], distance / speed, 0.1);
  rig.judge.assertAt({ x: start + distance });
};

export const newZero: Episode = async (rig, random) => {
  const { name } = anyAxis(rig, random);
  async function setPosition(value: number) {
    await rig.done("axis", { axis: name, action: "set-position", value });
    rig.judge.positionSet(name, value);
    await rig.verdict();
  }
  const [before] = await rig.positions([name]);
  const value = random.oneOf(10, 25, 70);
  await setPosition(value);
  await rig.goTo({ [name]: value + random.between(-8, 8) });
  await rig.goTo({ [name]: value });
  await setPosition(before);
};

export const turningTable: Episode = async (rig, random) => {
  const ring = rig.axes.find(({ ringLength }) => ringLength);
  const { name, ringLength, ringDirection, pulsesPerUnit } = ring;
  for (const position of [random.between(200, 359), random.between(0, 100)]) {
    const start = rig.judge.truePosition(name);
    await rig.goTo({ [name]: position });
    const turned = rig.judge.truePosition(name) - start;
    const middle = { shortest: 0, positive: ringLength / 2, negative: -ringLength / 2 }[ringDirection];
    near(turned, middle, ringLength / 2);
  }
  const [start, distance] = [rig.judge.truePosition(name), random.oneOf(1, -1) * random.between(370, 450)];
  await rig.done("move", { axis: name, mode: "relative", position: distance, speed: ring.maxSpeed });
  await rig.verdict();
  near(rig.judge.truePosition(name) - start, distance, 1 / pulsesPerUnit);

  await rig.done("velocity", { axis: name, velocity: random.oneOf(1, -1) * ring.maxSpeed });
  await sleep(random.between(400, 600));
  await rig.done("stop");
  await rig.verdict();
};
