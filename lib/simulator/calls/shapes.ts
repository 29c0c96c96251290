// Manual chapters 14 to 19. Each of their many functions is a profile, a mode and a shape.
import type { FunctionName } from "../../driver/functions";
import { ARC_DIRECTION, CENTER_DIRECTION } from "../../driver/values";
import type { Axis } from "../axis";
import type { SimulatedCard } from "../card";
import { refuse, refuseParameter } from "../codes";
import { chipOf, enqueue, interpolation, singleMove, type AxisGroup } from "../moves";
import { arc, centreOf, line } from "../paths";
import { arcPattern, movePattern, type Ramps, type SpeedPattern } from "../pattern";
import type { CardHandlers } from "./handlers";

type Input = number | readonly number[];

const SHAPE_NAME = /^(?:start_)?([ts])([ra])_(.+)$/;
const AXIS_LETTERS = "xyzuabcd";
const RAMP_INPUTS = 4;
/** Where `max_vel` stands in `start_tr_move`, which the library calls for the third axis of a helix. */
const MAX_VEL_OF_A_MOVE = 5;

/** The axes that a shape's name fixes, as `move_zu` does; undefined where an argument names them. */
function namedAxes(shape: string): number[] | undefined {
  const letters = shape === "line4" ? "xyzu" : /_([xyzuabcd]+)$/.exec(shape)?.[1];
  return letters === undefined ? undefined : [...letters].map((letter) => AXIS_LETTERS.indexOf(letter));
}

/** A list of axes must ascend, on one chip. */
function groupOf(card: SimulatedCard, [first = 0, ...others]: readonly number[]): AxisGroup {
  const fits = (index: number, listIndex: number): boolean =>
    index < card.axes.length && chipOf(index) === chipOf(first) && index > (others[listIndex - 1] ?? first);
  if (!others.every(fits)) refuseParameter(2);
  return [card.axis(first), ...others.map((index) => card.axis(index))];
}

function leadersOf(card: SimulatedCard, { index }: Axis, mask: number): Axis[] {
  const onChip = card.axes.filter((axis) => chipOf(axis.index) === chipOf(index));
  const leaders = onChip.filter((axis) => mask & (1 << axis.index));
  return leaders.reduce((sum, axis) => sum + 2 ** axis.index, 0) === mask ? leaders : refuseParameter(2);
}

interface ShapeCall {
  readonly card: SimulatedCard;
  readonly axes: AxisGroup;
  /** The inputs between the axes and the speeds. */
  readonly geometry: readonly number[];
  readonly ramps: Required<Ramps>;
  readonly sCurve: boolean;
  /** Turns a coordinate of the axis at an index in the group into an offset from the start. */
  readonly offset: (coordinate: number, listIndex: number) => number;
  /** Notes the offsets from the start to the end as the library's targets. */
  readonly setTargets: (offsets: readonly number[]) => void;
}

/** `share` is the part of the call's speeds that the chip is given. The library cuts off their fractions. */
function patternFor({ ramps, sCurve }: ShapeCall, axis: Axis, length: number, share = 1): SpeedPattern {
  const [start, max, tacc, tdec] = ramps;
  const rates = [Math.trunc(start * share), Math.trunc(max * share)] as const;
  return axis.writeStepOf(movePattern([...rates, tacc, tdec], { sCurve, fixedStep: axis.fixedStep }, length));
}

function startSingle(call: ShapeCall): void {
  const { axes, geometry } = call;
  const [axis] = axes;
  const offset = call.offset(geometry.at(-1) ?? 0, 0);
  const leaders = geometry.slice(0, -1).flatMap((mask) => leadersOf(call.card, axis, mask));
  call.setTargets([offset]);
  enqueue(axes, singleMove(offset, patternFor(call, axis, Math.abs(offset)), leaders));
}

function startLine(call: ShapeCall): void {
  const offsets = call.geometry.map(call.offset);
  const path = line(offsets);
  call.setTargets(offsets);
  if (path.length === 0) return;
  const pattern = patternFor(call, call.axes[0], path.length, path.length / Math.hypot(...offsets));
  enqueue(call.axes, interpolation("line", path, pattern));
}

/** The third axis of a helix is a move of its own, at whatever speed makes it last as long as the arc. */
function startArc(call: ShapeCall): void {
  const { geometry, ramps, offset } = call;
  const [u, v = u, third] = call.axes;
  const { quirks } = u.card;
  const [cx = 0, cy = 0] = geometry.slice(0, 2).map(offset);
  const offsets = geometry.slice(2, -1).map(offset);
  const [ex = 0, ey = 0, rise = 0] = offsets;
  const anticlockwise = (geometry.at(-1) === ARC_DIRECTION.ccw) !== quirks.arcsReversed;
  const path = arc([cx, cy], [ex, ey], anticlockwise, quirks.arcSpeed);
  const share = Math.abs(rise) / path.length;
  if (rise !== 0 && ramps[1] * share < 1) refuseParameter(MAX_VEL_OF_A_MOVE);
  call.setTargets(offsets);
  for (const axis of [u, v]) axis.settings.pausesAtReversal = false;
  const pattern = u.patternAtChipStep(call.sCurve, (options) => arcPattern(ramps, options));
  enqueue([u, v], interpolation("arc", path, pattern));
  if (third && rise !== 0) enqueue([third], singleMove(rise, patternFor(call, third, Math.abs(rise), share)));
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
    // The card is the first parameter, and `max_vel` the last but two.
    if (max === 0) refuseParameter(inputs.length - 1);
    const origins = axes.map((axis) => (mode === "a" ? referenceOf(axis) : 0));
    (axes.length === 1 ? startSingle : shape.startsWith("arc") ? startArc : startLine)({
      card,
      axes,
      geometry: numbers.slice(0, -RAMP_INPUTS),
      ramps: [start, max, tacc, tdec],
      sCurve: profile === "s",
      offset: (coordinate, listIndex) => coordinate - (origins[listIndex] ?? 0),
      setTargets: (offsets) =>
        axes.forEach((axis, listIndex) => {
          axis.targetBeforeMove = axis.target;
          axis.target = (mode === "a" ? (origins[listIndex] ?? 0) : axis.target) + (offsets[listIndex] ?? 0);
        }),
    });
  };
}

/** The position that an axis's absolute moves are measured from. A counter can be the reference only at rest. */
function referenceOf(axis: Axis): number {
  const { absoluteReference } = axis.settings;
  if (absoluteReference === "target") return axis.target;
  return axis.job ? refuse("AxisNotStoppedYet") : axis[absoluteReference].value;
}

export const CENTER_CALLS = {
  get_center(_, sx, sy, ex, ey, radius, dir) {
    const [cx, cy] = centreOf([sx, sy], [ex, ey], radius, dir !== CENTER_DIRECTION.cw);
    return { cx, cy };
  },
} satisfies CardHandlers;
