// A motion that a raw call starts. It is a job like any other, so states, faults and stops apply to it.
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import { RAW_MOTIONS } from "../../contract/raw-functions";
import type { Activity } from "../../contract/status";
import { DIRECTION, speedRangeOf } from "../../driver/values";
import { untilAtRest } from "../axis/arrival";
import { Axis } from "../axis/axis";
import { blockingAxis, requireDriveReady, requireNoFault } from "../axis/checks";
import { unplannedMove, type CurrentMove } from "../axis/current-move";
import { limitAhead } from "../axis/faults";
import { legTo, observedRoute, type Route } from "../axis/route";
import type { Card } from "../core/card";
import type { Job, JobControl } from "../core/job";
import { together, type Steps } from "../core/steps";
import { doneAtOnce } from "../core/task";

/** A raw call whose arguments have passed the table's checks. */
export interface CheckedCall {
  readonly name: string;
  readonly symbol: string;
  /** By their names in the function table. */
  readonly args: Readonly<Record<string, unknown>>;
  make(): unknown;
}

/** Calls that have the same end when they are made again, from wherever a hold has left the axes. */
const REPEATABLE = /^(start_[ts]a_(move|line)|[ts]v_move|home_move|home_search)/;
/** The letters by which a function's name fixes its axes, in the order of their indexes. */
const AXIS_LETTERS = "xyzuabcd";

function indexesOf({ name, args }: CheckedCall): number[] {
  if ("axis" in args || "axes" in args) return [args.axis ?? args.axes].flat() as number[];
  const letters = name.endsWith("line4") ? "xyzu" : name.slice(name.lastIndexOf("_") + 1);
  return [...letters].map((letter) => AXIS_LETTERS.indexOf(letter));
}

export function listedAxis(card: Card, index: unknown): Axis | undefined {
  return card.axes.find(({ settings }) => settings.index === index);
}

/** The axes that a call sets or keeps in motion. */
export function movedAxes(card: Card, call: CheckedCall): Axis[] {
  const axes = indexesOf(call).map((index) => {
    const axis = listedAxis(card, index);
    if (axis) return axis;
    throw card.error("INVALID_INPUT", phrase("card.rawAxisNotListed", { index, symbol: call.symbol }));
  });
  return [...new Set(axes)];
}

class RawMotion implements Job {
  readonly activity: Activity;
  readonly whenBusy = "refuse";
  endsAtHold: Job["endsAtHold"];
  route: () => Route;

  constructor(
    readonly axes: readonly Axis[],
    private readonly call: CheckedCall,
  ) {
    const positioning = axes.length > 1 ? "synchronized" : "discrete";
    this.activity = RAW_MOTIONS.homing.test(call.name)
      ? "homing"
      : RAW_MOTIONS.endless.test(call.name)
        ? "continuous"
        : positioning;
    const [axis] = axes;
    const { dist, pos } = call.args;
    const target = axis && typeof dist === "number" ? axis.counters.unwrapped() + dist : pos;
    const isKnown = axis && typeof target === "number" && axis.scale.turnLength === undefined;
    this.route = isKnown ? () => [legTo(axis, target)] : observedRoute(axes);
  }

  check(): void {
    this.axes.forEach(requireNoFault);
    this.axes.forEach(requireDriveReady);
    const blocking = blockingAxis(this.axes);
    if (blocking) {
      throw blocking.error("BUSY", phrase("card.rawChipBusy", { symbol: this.call.symbol }));
    }
    // `Axis.start` checks this too, but by then a homing has marked the axis as not homed.
    for (const axis of this.axes) axis.speedCaps.check(Number(this.call.args.max_vel));
  }

  *run(control: JobControl): Steps {
    if (this.activity === "homing") for (const axis of this.axes) axis.beginHoming();
    for (const axis of this.axes) {
      axis.setCoupling(this.axes.length > 1 ? "line" : "alone");
      // The library counts a new target from its last one, which is wrong after a stop or a jog.
      axis.motor.resetTarget();
    }
    this.start(this.call);
    control.reportDone();
    // A further call may start the card again while one of the axes is still being waited for.
    do yield* together(this.axes.map(untilAtRest));
    while (this.axes.some(({ moving }) => moving));
    if (this.call.name.startsWith("home_")) for (const axis of this.axes) axis.travelLimits.restore();
  }

  cleanUp(): void {
    for (const axis of this.axes) axis.setCoupling("alone");
    for (const { currentMove, motor } of this.axes)
      if (currentMove.jogMode && this.activity === "continuous") motor.endJogMode();
    if (this.activity === "homing") for (const axis of this.axes) axis.endHoming();
  }

  /** Also used for further calls, which the card queues behind the first. */
  start(call: CheckedCall): void {
    const isFirst = call === this.call;
    if (!isFirst) this.route = observedRoute(this.axes);
    if (call.name.startsWith("jog_")) this.endsAtHold = true;
    else if (!isFirst || !REPEATABLE.test(call.name))
      this.endsAtHold = phrase("machine.rawMoveHeld", { symbol: call.symbol });
    Axis.start(
      this.axes.map((axis) => [axis, this.currentMoveOf(axis, call, isFirst)]),
      { kind: "raw", call: () => void call.make() },
    );
  }

  /** Our stops use the axes' own ramps, whatever the call asked for. */
  private currentMoveOf(axis: Axis, { name, args }: CheckedCall, isFirst: boolean): CurrentMove {
    const rate = Math.max(Number(args.max_vel), isFirst ? 0 : axis.currentMove.rate);
    const startRate = Math.min(Number(args.str_vel), rate);
    const rampShape = /^(start_)?s[rav]_/.test(name) ? "s" : "t";
    const { step } = speedRangeOf(rate);
    const jogMode = name.startsWith("jog_");
    const currentMove: CurrentMove = {
      ...unplannedMove(axis),
      rampShape,
      step,
      startRate,
      rate,
      jogMode,
      isRaw: true,
    };
    const direction = args.dir === DIRECTION.positive ? 1 : -1;
    if (name.endsWith("v_move")) return { ...currentMove, direction };
    // A homing may reverse at a limit, or search for the limit.
    if (name.startsWith("home_")) return { ...currentMove, expectedLimits: limitAhead(direction) };
    if (this.axes.length === 1) return currentMove;
    const decel = Math.min(...this.axes.map((one) => unplannedMove(one).decel));
    return { ...currentMove, decel, share: 1 };
  }
}

/** Done when the card has accepted the call. The job keeps the axes until they are at rest. */
export function startMotion(card: Card, call: CheckedCall, sender: Sender): Outcome | Promise<Outcome> {
  const axes = movedAxes(card, call);
  card.scan();
  const [running, ...others] = axes.map((axis) => card.scheduler.jobOn(axis));
  const queuesBehind =
    running instanceof RawMotion &&
    RAW_MOTIONS.positioning.test(call.name) &&
    running.axes.length === axes.length &&
    others.every((job) => job === running);
  if (!queuesBehind || card.scheduler.stoppedSince(axes, sender))
    return card.run(new RawMotion(axes, call), sender);
  const full = axes.find(({ motor }) => motor.isQueueFull());
  // The library would accept the move, and lose it.
  if (full) throw full.error("QUEUE_FULL", phrase("card.rawQueueFull", { symbol: call.symbol }));
  running.start(call);
  return doneAtOnce(axes);
}
