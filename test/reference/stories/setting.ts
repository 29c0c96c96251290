// The machine of a random story, and what its episodes share.
import { setTimeout as sleep } from "node:timers/promises";
import { HOME_MODE_COUNT, seeksLimit, type Axis, type Build } from "../machine";
import type { Rig } from "../rig";
import type { Random } from "./random";

/** A few commands that begin and end at rest, with their verdict. */
export type Episode = (rig: Rig, random: Random) => Promise<void>;

/** Episodes stay near the middle. Home is 40 mm from it on one side, and the other side is as good as endless. */
export const MIDDLE = 40;
const FAR = 400;
const NAMES = ["x", "y", "z", "a"];

/** From an environment variable. */
export function wholeNumber(name: string, fallback: number) {
  const text = process.env[name] ?? String(fallback);
  if (!/^\d+$/.test(text)) throw new Error(`${name} is "${text}". Give a whole number.`);
  return Number(text);
}

export const hasRing = (seed: number) => seed % 3 === 0;

/** The seed's low bits, so that stories in a row differ in each. */
export function buildOf(seed: number): Build {
  const bit = (place: number) => Boolean((seed >> place) & 1);
  return {
    model: bit(0) ? "PCE-M118GL" : "PCE-M114GM",
    rampsEarly: bit(1),
    reloadAtStop: bit(2),
    compareCountsDown: bit(0) !== bit(1),
  };
}

/** x always has soft limits and an encoder, and no start speed, for the episodes that need that. */
function linearAxis(random: Random, name: string, index: number, homeMode: number): Axis {
  const isX = name === "x";
  const homeDirection = random.oneOf("negative", "positive");
  const homePosition = homeDirection === "negative" ? 0 : 2 * MIDDLE;
  const margin = seeksLimit(homeMode) ? 0 : 2;
  const limits =
    homeDirection === "negative" ? { min: 0 - margin, max: FAR } : { min: -FAR, max: homePosition + margin };
  return {
    index,
    name,
    unit: "mm",
    pulsesPerUnit: random.oneOf(80, 200, 333.3, 1000, 1000, 2560, 10_000),
    speed: 80,
    maxSpeed: random.oneOf(100, 150, 200),
    accel: random.oneOf(500, 800, 1700),
    startSpeed: !isX && random.chance(0.25) ? 2 : 0,
    ...(isX || random.chance() ? limits : {}),
    homeMode,
    homeDirection,
    homePosition,
    homeSpeed: 20,
    creepSpeed: 4,
    homeIndexCount: random.oneOf(1, 1, 2),
    // A homing that seeks a limit would otherwise be asked to stop dead there.
    limitStop: "ramp",
    feedback: !isX && random.chance(0.3) ? "none" : "encoder",
    waitForInPosition: random.chance(0.3),
    backlash: random.chance(0.2) ? 0.1 : 0,
  };
}

function ringAxis(random: Random, index: number): Axis {
  return {
    index,
    name: "a",
    unit: "deg",
    pulsesPerUnit: random.oneOf(80, 100, 1000),
    speed: 360,
    maxSpeed: 720,
    accel: 3600,
    homeMode: random.oneOf(0, 1),
    homeSpeed: 30,
    creepSpeed: 5,
    ringLength: 360,
    ringDirection: random.oneOf("shortest", "positive", "negative"),
  };
}

/** Four axes of one chip, in any order. The homing modes go round, so that a few stories in a row have all. */
export function axesOf(seed: number, random: Random): Axis[] {
  const firstIndex = buildOf(seed).model === "PCE-M118GL" ? random.oneOf(0, 4) : 0;
  const indexes = random.shuffled([0, 1, 2, 3]).map((index) => firstIndex + index);
  return NAMES.map((name, place) =>
    name === "a" && hasRing(seed)
      ? ringAxis(random, indexes[place])
      : linearAxis(random, name, indexes[place], (seed * NAMES.length + place) % HOME_MODE_COUNT),
  );
}

export const linearAxes = (rig: Rig) => rig.axes.filter(({ ringLength }) => !ringLength);
export const nearMiddle = (random: Random, reach = 10) => random.between(MIDDLE - reach, MIDDLE + reach);

/** Waits until the command has the axis under way, and then for a random moment. */
export async function randomMoment(rig: Rig, random: Random, axis: string, command, latestMs = 250) {
  const delay = random.between(0, latestMs);
  await rig.until((status) => status[axis].state !== "standstill", command);
  await sleep(delay);
  rig.story.push(`(${delay} ms later)`);
}
