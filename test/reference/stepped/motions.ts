// Every kind of motion, each as one command of a cycle. x has soft limits, z has backlash, and a is rotary.
import { begin } from "../../path/bench";
import type { Asked } from "../judge";
import type { Axis } from "../machine";
import { Drawing } from "../shapes";
import type { Random } from "../stories/random";
import { MIDDLE } from "../stories/setting";
import { Command, type Bench } from "./bench";

export interface CycleMotion {
  /** Where its axes begin. */
  from: Record<string, number>;
  send(sender: object): Command;
  /** The line that it must keep to, where it has one. */
  points?: number[][];
  /** Along the path, at an override of 100 %. A homing ignores the override, and has none. */
  speed?: number;
  asked: Asked;
  decel?: number;
  /** What ends it, if not its target. */
  endsBy?: "soft limit" | "finish" | "lease";
}

export interface Ramps {
  accel?: number;
  decel?: number;
}

type Maker = (bench: Bench, random: Random, ramps: Ramps) => CycleMotion;

const axisOf = ({ axes }: Bench, name: string) => axes.find((axis) => axis.name === name);
const towardsHome = ({ homeDirection }: Axis) => (homeDirection === "positive" ? 1 : -1);
const anySign = (random: Random) => random.oneOf(1, -1);
const anySpeed = (random: Random) => random.oneOf(random.between(4, 15), random.between(20, 60));

/** Long enough to cruise for a while. Some are so long that the speed may rise on the fly. */
function lengthFor(random: Random, speed: number, { decel = 500 }: Ramps) {
  return Number(Math.min(30, speed ** 2 / decel + speed * random.oneOf(0.05, 0.2, 0.5)).toFixed(3));
}

const move =
  (axis: string, profile: string): Maker =>
  (bench, random, ramps) => {
    const speed = anySpeed(random);
    const distance = anySign(random) * lengthFor(random, speed, ramps);
    const target = random.oneOf({ position: MIDDLE + distance }, { mode: "relative", position: distance });
    return {
      from: { [axis]: MIDDLE },
      send: (sender) => bench.send("move", { axis, ...target, speed, profile, ...ramps }, sender),
      points: [[MIDDLE], [MIDDLE + distance]],
      speed,
      asked: { ...ramps, sCurve: profile === "s-curve" },
    };
  };

/** It passes zero, where the counters wrap. */
const rotaryMove: Maker = (bench, random) => {
  const sign = anySign(random);
  const request = { axis: "a", mode: "relative", position: sign * random.between(60, 100), speed: 500 };
  return {
    from: { a: sign > 0 ? 330 : 30 },
    send: (sender) => bench.send("move", request, sender),
    speed: request.speed,
    asked: {},
  };
};

const runToSoftLimit: Maker = (bench, random, ramps) => {
  const x = axisOf(bench, "x");
  const [sign, speed] = [towardsHome(x), anySpeed(random)];
  const limit = Number(sign > 0 ? x.max : x.min);
  const start = limit - sign * lengthFor(random, speed, ramps);
  return {
    from: { x: start },
    send: (sender) => bench.send("velocity", { axis: "x", velocity: sign * speed, ...ramps }, sender),
    points: [[start], [limit]],
    speed,
    asked: ramps,
    endsBy: "soft limit",
  };
};

const endlessRun: Maker = (bench, random, ramps) => {
  const velocity = anySign(random) * random.between(12, 30);
  const profile = random.oneOf("trapezoid", "s-curve");
  return {
    from: { a: velocity > 0 ? 355 : 5 },
    send: (sender) => bench.send("velocity", { axis: "a", velocity, profile, ...ramps }, sender),
    speed: Math.abs(velocity),
    asked: { ...ramps, sCurve: profile === "s-curve" },
    endsBy: "finish",
  };
};

const jog: Maker = (bench, random, ramps) => {
  const request = { axis: "y", velocity: anySign(random) * anySpeed(random), lease: 300, ...ramps };
  return {
    from: { y: MIDDLE },
    send: (sender) => bench.send("jog", { ...request, press: String(bench.clock.now()) }, sender),
    speed: Math.abs(request.velocity),
    asked: { ...ramps, quickStop: true },
    endsBy: "lease",
  };
};

const homing: Maker = (bench, random) => {
  const axis = axisOf(bench, random.oneOf("x", "y"));
  // A gentler ramp would carry the axis over its switch, and on to the limit.
  const ramps = random.oneOf({}, { accel: 100, decel: 100 });
  return {
    from: { [axis.name]: axis.homePosition - towardsHome(axis) * 6 },
    send: (sender) => bench.send("home", { axis: [axis.name], ...ramps }, sender),
    asked: { homing: true },
  };
};

function drawn(drawing: Drawing, speed: number, ramps: Ramps, send: CycleMotion["send"]): CycleMotion {
  const { axes, points } = drawing;
  const from = Object.fromEntries(axes.map((name, place) => [name, points[0][place]]));
  return {
    from,
    send,
    points,
    speed,
    asked: { corners: points.length > 2, ...(points.length > 2 ? {} : ramps) },
  };
}

const drawingOn = (...axes: string[]) =>
  new Drawing(
    axes,
    axes.map(() => MIDDLE),
  );

const interpolation =
  (draw: (random: Random, length: number) => Drawing, profile = "trapezoid"): Maker =>
  (bench, random, ramps) => {
    const speed = anySpeed(random);
    const drawing = draw(random, lengthFor(random, speed, ramps));
    const request = { axis: drawing.axes, ...drawing.segments[0], speed, profile, ...ramps };
    const send = (sender: object) => bench.send("interpolate", request, sender);
    const motion = drawn(drawing, speed, ramps, send);
    return { ...motion, asked: { ...motion.asked, sCurve: profile === "s-curve" } };
  };

/** The card's speeds and ramps apply to the axis with the most pulses, which may be any of them. */
function line(random: Random, length: number) {
  const shares = random.shuffled([0.9, 0.35, 0.1]).slice(0, random.oneOf(2, 3));
  const target = shares.map((share) => MIDDLE + anySign(random) * share * length);
  return drawingOn(..."xyz".slice(0, shares.length)).line(...target);
}

function arc(random: Random, length: number, ...rise: number[]) {
  const degrees = anySign(random) * random.between(90, 300);
  const radius = Math.max(0.5, length / ((Math.abs(degrees) * Math.PI) / 180));
  return drawingOn(..."xyz".slice(0, 2 + rise.length)).arc([MIDDLE + radius, MIDDLE], degrees, ...rise);
}

const program =
  (mode: string): Maker =>
  (bench, random, ramps) => {
    const speed = random.between(15, 50);
    const drawing = drawingOn("x", "y", "z").line(43, 40, 40).line(46, 40.3, 40.5);
    if (mode === "G64") drawing.arc([46, 42.3], 150);
    drawing.line(44, 44, 40);
    const gcode = `${mode}\n${drawing.gcode(speed)}`;
    const send = (sender: object) =>
      new Command(begin(bench, gcode, { axis: drawing.axes, ...ramps }, "runPath", { ...sender }));
    return drawn(drawing, speed, ramps, send);
  };

/** They cruise for so long that a higher override can speed them up on the fly, which spoils the library's last ramp. */
export function longMotions(bench: Bench): CycleMotion[] {
  const x = axisOf(bench, "x");
  const [sign, speed] = [towardsHome(x), 40];
  const limit = Number(sign > 0 ? x.max : x.min);
  const start = limit - sign * 20;
  const common = { from: { x: start }, points: [[start], [limit]], speed, asked: {} };
  return [
    { ...common, send: (sender) => bench.send("move", { axis: "x", position: limit, speed }, sender) },
    {
      ...common,
      send: (sender) => bench.send("velocity", { axis: "x", velocity: sign * speed }, sender),
      endsBy: "soft limit",
    },
  ];
}

export const MOTIONS: Record<string, Maker> = {
  "a move": move("x", "trapezoid"),
  "an S-curve": move("y", "s-curve"),
  "a move with backlash": move("z", "trapezoid"),
  "a rotary move": rotaryMove,
  "a run to a soft limit": runToSoftLimit,
  "an endless run": endlessRun,
  "a jog": jog,
  "a homing": homing,
  "a line": interpolation(line),
  "an S-curve line": interpolation(line, "s-curve"),
  "an arc": interpolation(arc),
  "a helix": interpolation((random, length) => arc(random, length, anySign(random) * length * 0.3)),
  "blended G-code": program("G64"),
  "G-code with exact stops": program("G61"),
};
