// Builds a reference card with the switches that its axes need, and says where a homing must put zero.
import { referenceCard } from "./card";

/** An axis as a card node saves it. Every other setting is passed on. */
export interface Axis {
  index: number;
  name: string;
  pulsesPerUnit: number;
  speed: number;
  maxSpeed: number;
  accel: number;
  stopDecel?: number;
  maxAccel?: number;
  startSpeed?: number;
  homeSpeed?: number;
  creepSpeed?: number;
  homeMode?: number;
  homeDirection?: "negative" | "positive";
  homePosition?: number;
  homeIndexCount?: number;
  /** Not a setting of the card: the modelled switch's width in pulses. By default it reaches to the limit. */
  homeSwitchPulses?: number;
  backlash?: number;
  ringLength?: number;
  [setting: string]: unknown;
}

/** The model, and the readings of the chip's manual that it can take either way. */
export interface Build {
  model?: "PCE-M114GM" | "PCE-M118GL";
  cardNo?: number;
  rampsEarly?: boolean;
  reloadAtStop?: boolean;
  compareCountsDown?: boolean;
}

export type Card = ReturnType<typeof referenceCard>;

// In units from the start, in the homing direction. The edge lies halfway between two index pulses.
const EDGE = 3;
const INDEX_PITCH = 2;
const LIMIT = 15;

/**
 * By homing mode, from the chip's manual: the switch that it runs to, whether it passes its reference on the way
 * `on` (1) or back (-1), and whether that reference is an index pulse.
 */
const HOME_MODES = [
  ["home", 1, false],
  ["home", 1, false],
  ["home", 1, true],
  ["home", 1, true],
  ["home", -1, true],
  ["home", -1, true],
  ["limit", -1, false],
  ["limit", -1, true],
  ["limit", -1, true],
  ["home", 1, false],
  ["home", 1, true],
  ["home", -1, true],
  ["limit", -1, true],
] as const;
export const HOME_MODE_COUNT = HOME_MODES.length;
export const seeksLimit = (homeMode = 1) => HOME_MODES[homeMode][0] === "limit";

export const pulsesOf = (axis: Axis, units = 0) => Math.round(units * axis.pulsesPerUnit);
const headingOf = ({ homeDirection }: Axis) => (homeDirection === "positive" ? 1 : -1);

function switchesOf(axis: Axis) {
  const heading = headingOf(axis);
  const [edge, limit] = [EDGE, LIMIT].map((units) => heading * pulsesOf(axis, units));
  const limitName = heading > 0 ? "positiveLimit" : "negativeLimit";
  const indexEvery = pulsesOf(axis, INDEX_PITCH);
  if (seeksLimit(axis.homeMode)) return { indexEvery, [limitName]: edge };
  const farEdge = axis.homeSwitchPulses ? edge + heading * (axis.homeSwitchPulses - 1) : limit;
  const home = [edge, farEdge].sort((one, other) => one - other);
  return axis.ringLength ? { indexEvery, home } : { indexEvery, home, [limitName]: limit };
}

/** The motor's true position at the reference, in pulses, and the direction in which the homing passes it. */
export function referenceOf(axis: Axis) {
  const [, way, usesIndex] = HOME_MODES[axis.homeMode ?? 1];
  const [edge, pitch] = [pulsesOf(axis, EDGE), pulsesOf(axis, INDEX_PITCH)];
  const firstIndex = (way > 0 ? Math.ceil : Math.floor)(edge / pitch);
  const index = (firstIndex + way * ((axis.homeIndexCount ?? 1) - 1)) * pitch;
  // On the way back, the reference is the first position that is off the switch.
  const distance = usesIndex ? index : way > 0 ? edge : edge - 1;
  return { position: headingOf(axis) * distance, direction: headingOf(axis) * way };
}

export function buildCard(axes: Axis[], build: Build = {}): Card {
  if (!process.env.M114_DLL) throw new Error("Run these tests with `npm run test:reference`.");
  const switches = [];
  for (const axis of axes) switches[axis.index] = switchesOf(axis);
  return referenceCard({ dll: process.env.M114_DLL, axes: switches, ...build });
}

/** The card's clock, in seconds. */
export const now = () => Number(process.hrtime.bigint()) / 1e9;
