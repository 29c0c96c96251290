// Manual chapters 14 to 19. Each of their many functions is a profile, a mode and a shape.
import type { FunctionName } from "../../driver/functions";
import { ARC_DIRECTION, AXES_PER_GROUP } from "../../driver/values";
import type { Axis } from "../axis";
import type { SimulatedCard } from "../card";
import { decode, refuse, refuseParameter } from "../codes";
import { referenceOf, startMove } from "../moves";
import { arc, line, ray } from "../paths";
import type { Speeds } from "../profile";
import { speedsOf } from "./handlers";
import type { Ramps } from "./handlers";

type Input = number | readonly number[];
type Group = readonly [Axis, ...Axis[]];

const SHAPE_NAME = /^(?:start_)?([ts])([ra])_(.+)$/;
const AXIS_LETTERS = "xyzuabcd";
const RAMP_INPUTS = 4;

export function isAnticlockwise({ quirks }: SimulatedCard, dir: number, position: number): boolean {
  return (decode(ARC_DIRECTION, dir, position) === "ccw") !== quirks.arcReversed;
}

/** The axes that a shape's name fixes, as `move_zu` does; undefined where an argument names them. */
function namedAxes(shape: string): number[] | undefined {
  const letters = shape === "line4" ? "xyzu" : /_([xyzuabcd]+)$/.exec(shape)?.[1];
  return letters === undefined ? undefined : [...letters].map((letter) => AXIS_LETTERS.indexOf(letter));
}

function groupOf(card: SimulatedCard, indexes: readonly number[]): Group {
  const [first, ...others] = indexes.map((index) => card.axis(index));
  const groups = new Set(indexes.map((index) => Math.floor(index / AXES_PER_GROUP)));
  if (!first || groups.size > 1 || new Set(indexes).size < indexes.length) refuse("InvalidAxisNumber");
  return [first, ...others];
}

function leadersOf(follower: Axis, code: number): Axis[] {
  const { axes, quirks } = follower.card;
  const mask = quirks.leadingAxes === "mask" ? code : 2 ** code;
  const leaders = axes.filter(({ index }) => mask & (1 << index));
  return mask >= 2 ** axes.length || leaders.includes(follower) ? refuseParameter(3) : leaders;
}

function quirkyRamps({ quirks }: SimulatedCard, ramps: Ramps): Ramps {
  const [start, max, tacc, tdec = tacc] = ramps;
  if (quirks.zeroRamp === "refused" && (tacc === 0 || tdec === 0)) refuse("SlowDownPointError");
  return quirks.zeroRamp === "mirrored" ? [start, max, tacc || tdec, tdec || tacc] : ramps;
}

interface Order {
  readonly axes: Group;
  /** The inputs between the axes and the speeds. */
  readonly geometry: readonly number[];
  readonly speeds: Speeds;
  /** Turns a coordinate of the axis at a place in the group into an offset from the start. */
  readonly offset: (coordinate: number, place: number) => number;
  /** The position of the parameter before `str_vel`. */
  readonly lastPosition: number;
}

function startSingle({ axes, geometry, speeds, offset: offsetOf }: Order): void {
  const offset = offsetOf(geometry.at(-1) ?? 0, 0);
  const leaders = geometry.slice(0, -1).flatMap((code) => leadersOf(axes[0], code));
  startMove(axes, [offset], { path: ray(offset), speeds, offset }, leaders);
}

function startLine({ axes, geometry, speeds, offset }: Order): void {
  const offsets = geometry.map(offset);
  startMove(axes, offsets, { path: line(offsets), speeds });
}

function startArc({ axes, geometry, speeds, offset, lastPosition }: Order): void {
  const [cx = 0, cy = 0] = geometry.slice(0, 2).map(offset);
  const offsets = geometry.slice(2, -1).map(offset);
  const [ex = 0, ey = 0, rise] = offsets;
  const anticlockwise = isAnticlockwise(axes[0].card, geometry.at(-1) ?? 0, lastPosition);
  startMove(axes, offsets, { path: arc([cx, cy], [ex, ey], anticlockwise, rise), speeds });
}

/** The function of this name, if it is one that starts a shape. */
export function shapeCall(
  name: FunctionName,
): ((card: SimulatedCard, ...inputs: Input[]) => void) | undefined {
  const [, profile, mode, shape] = SHAPE_NAME.exec(name) ?? [];
  if (shape === undefined) return undefined;
  const named = namedAxes(shape);
  return (card, ...inputs) => {
    const axes = groupOf(card, named ?? inputs.slice(0, 1).flat());
    const numbers = inputs.slice(named ? 0 : 1).flat();
    const [start = 0, max = 0, tacc = 0, tdec = 0] = numbers.slice(-RAMP_INPUTS);
    const lastPosition = 1 + inputs.length - RAMP_INPUTS;
    const origins = axes.map((axis) => (mode === "a" ? referenceOf(axis) : 0));
    (axes.length === 1 ? startSingle : shape.startsWith("arc") ? startArc : startLine)({
      axes,
      geometry: numbers.slice(0, -RAMP_INPUTS),
      speeds: speedsOf(quirkyRamps(card, [start, max, tacc, tdec]), lastPosition + 1, profile === "s"),
      offset: (coordinate, place) => coordinate - (origins[place] ?? 0),
      lastPosition,
    });
  };
}
