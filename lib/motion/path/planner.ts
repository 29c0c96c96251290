// Checks a program and turns it into segments. It yields often, so that the scan keeps running.
import { MotionError } from "../../contract/errors";
import { phrase, type Phrase } from "../../contract/phrase";
import type { Instruction, MoveStep, Point, ShapeStep } from "../../contract/program";
import type { PathSettings } from "../../contract/requests/path";
import type { Backlash } from "../axis/backlash";
import type { ScanPeriod } from "../control/scan-period";
import type { Card } from "../core/card";
import type { Steps } from "../core/steps";
import { TimeSlices } from "../core/time-slices";
import { changedMask, pathLimit, type AxisGroup } from "./axis-group";
import { chords, sCurveWaypoints, turningSpeed } from "./chords";
import { curve, pointAt, speedShares, type Arc, type Curve } from "./curve";
import { LookAhead, type InputSegment } from "./look-ahead";
import { Merger } from "./merger";
import { OutputMap } from "./output-map";
import { PathChecks, SPEED_ROUNDING } from "./path-checks";
import { PathEvents, type PathEvent } from "./path-events";
import type { PathPreview } from "./preview";
import { RotaryTargets } from "./rotary-targets";
import { RunTime } from "./run-time";
import { Segments } from "./segments";
import { curveOfShape, curveOfStep } from "./shapes";
import { SUBSEGMENT_TIME_FACTOR } from "./subsegments";

/** The limit for the segments, dwells and codes of one path, after its arcs are cut into chords. */
const MAX_SEGMENTS = 4_000_000;
/** In pulses. With a larger radius, floating-point error at the centre approaches one pulse on the arc. */
const MAX_RADIUS = 1e13;
/** About a millisecond's work each. */
const ITEMS_PER_SCAN = 500;
const ROWS_PER_SCAN = 10_000;
/**
 * A preview looks this many segments ahead, 20 s of motion at least, and forgets the earlier ones.
 * Keeping them all would cause full collections of the heap, which hold the scan up.
 */
const PREVIEW_ROWS = 4096;

export type PlannerCard = Card & { readonly scanPeriod: ScanPeriod };

export interface Plan {
  readonly start: Point;
  readonly end: Point;
  readonly segments: Segments;
  readonly events: readonly PathEvent[];
  /** The total length of all segments. */
  readonly distance: number;
  /** In ms, without waits for a resume. */
  readonly time: number;
  /** A bit mask of the coordinates that move. */
  readonly moved: number;
  /** The least time that a blended move may take, in seconds. It grows if the scan slows down in mid-path. */
  readonly minTime: number;
}

export interface PlannerHooks {
  /** Receives an error and its line, and planning continues. Without it, the error is thrown. */
  refuse?(error: MotionError, line: number): void;
  /** Receives the first speed that `overspeed` lowers. */
  warn?(text: Phrase, line: number): void;
  /** With a preview, the soft limits apply even before homing, and the plan cannot be run. */
  readonly preview?: PathPreview;
}

export class Planner {
  positionUnknown = false;
  readonly outputs: OutputMap;
  private readonly segments: Segments;
  private readonly events: PathEvents;
  private readonly lookAhead: LookAhead;
  private readonly runTime: RunTime;
  private readonly merger: Merger;
  private readonly rotary: RotaryTargets;
  private readonly checks: PathChecks;
  private readonly slices: TimeSlices;
  private readonly tolerance: number;
  private readonly deviation: number;
  private position: Point;
  /** The end of the last segment that had a pulse. */
  private reached: { point: Point; pulses: Point };
  private distance = 0;
  /** The segments that the merger has passed on. */
  private mergedCount = 0;
  private hasWarned = false;
  private itemCount = 0;
  private moved = 0;
  /** Whether the path stops where the last step ended. */
  private atRest = true;
  private readonly minTime: number;
  /** The backlash of the axes that have any, in its state after the segments so far. */
  private readonly backlashes: { coord: number; backlash: Backlash }[];

  constructor(
    private readonly group: AxisGroup,
    private readonly card: PlannerCard,
    private readonly settings: PathSettings,
    private readonly start: Point,
    private readonly hooks: PlannerHooks = {},
  ) {
    const { hundredthMm, finestPulse } = group;
    const minTime = (this.minTime = Math.max(card.settings.segmentTime, card.scanPeriod.shortestMove) / 1000);
    this.backlashes = group.members
      .filter(({ axis }) => axis.counters.backlash.size > 0)
      .map(({ coord, axis }) => ({ coord, backlash: axis.counters.backlash.copy() }));
    this.tolerance = Math.max(settings.tolerance ?? hundredthMm, finestPulse / 2);
    this.deviation = settings.deviation ?? Math.max(hundredthMm, finestPulse);
    this.position = start;
    this.checks = new PathChecks(group, settings, hooks.preview !== undefined);
    this.slices = new TimeSlices(card, ITEMS_PER_SCAN);
    this.rotary = new RotaryTargets(group, start);
    this.reached = { point: start, pulses: group.pulses(start) };
    this.segments = new Segments(start);
    this.lookAhead = new LookAhead(group, settings, minTime, this.segments);
    this.runTime = new RunTime(group, this.segments, { minTime, scanPeriod: card.scanPeriod.period / 1000 });
    // A merged line gets half the tolerance: with more, its corners would be sharper and so slower.
    this.merger = new Merger(this.tolerance / 2, minTime, (segment) => {
      this.distance += segment.curve.length;
      this.mergedCount++;
      this.lookAhead.add(segment);
    });
    this.outputs = new OutputMap(card);
    this.events = new PathEvents(this.outputs, {
      end: () => ({ index: this.mergedCount, offset: this.merger.pendingLength }),
      stop: () => this.stop(),
    });
  }

  *add(instructions: Iterable<Instruction>): Steps {
    this.slices.restart();
    for (const step of instructions) {
      if (this.positionUnknown) return;
      try {
        if (step.kind === "dwell" || step.kind === "code" || step.kind === "output") {
          this.countItem();
          this.events.add(step);
        } else {
          const chords = this.addMove(step);
          if (chords) yield* chords;
          if (this.events.waitsForMove) this.events.moveIsSkipped();
        }
        if (this.slices.isOver()) yield;
      } catch (error) {
        if (!this.hooks.refuse || !(error instanceof MotionError)) throw error;
        this.positionUnknown = true;
        this.hooks.refuse(error, step.line);
      }
    }
    if (!this.hooks.preview || this.segments.count < this.runTime.rows + 2 * PREVIEW_ROWS) return;
    yield* this.settleUpTo(this.segments.count - PREVIEW_ROWS);
    this.segments.forgetBefore(this.runTime.rows);
  }

  *finish(): Steps<Plan> {
    this.events.finish();
    this.stop();
    const { start, position: end, segments, events, distance, moved, minTime } = this;
    const { scanPeriod } = this.card;
    yield* this.settleUpTo(segments.count);
    // After a dwell or a code, the path goes on in the next scan.
    const time = 1000 * this.runTime.seconds + events.dwellTime + events.rests * scanPeriod.period;
    return {
      start,
      end,
      segments,
      events: events.list,
      distance,
      time,
      moved,
      get minTime() {
        return Math.max(minTime, scanPeriod.shortestMove / 1000);
      },
    };
  }

  /** Gives the rows before this one their final speeds, and counts their time. */
  private *settleUpTo(row: number): Steps {
    const slices = new TimeSlices(this.card, ROWS_PER_SCAN);
    yield* this.lookAhead.planBraking(this.runTime.rows, slices);
    yield* this.runTime.countUpTo(row, slices);
  }

  /** Counts a segment, dwell or code. */
  private countItem(): void {
    if (++this.itemCount > MAX_SEGMENTS) {
      throw this.group.error("OUT_OF_RANGE", phrase("path.tooManySegments", { max: MAX_SEGMENTS }));
    }
  }

  private stop(): void {
    this.merger.flush();
    this.lookAhead.stop();
    this.atRest = true;
  }

  /** An arc may have any number of chords, so the steps that add them are returned. */
  private addMove(step: MoveStep | ShapeStep): Steps | void {
    const { group, position, hooks, rotary } = this;
    const isShape = step.kind === "shape";
    const path = isShape
      ? curveOfShape(group, step, position, rotary)
      : curveOfStep(rotary.placeStep(step, position), position);
    if (path.arc && !(path.arc.radius <= MAX_RADIUS * group.finestPulse)) {
      const text = phrase("path.radiusTooLarge", { max: MAX_RADIUS * group.finestPulse });
      throw group.error("OUT_OF_RANGE", text);
    }
    const deviation = this.card.settings.blending
      ? ((isShape ? step.deviation : step.tolerance) ?? this.deviation)
      : 0;
    const feed = isShape ? step.speed : step.feed === "rapid" ? undefined : step.feed;
    this.position = path.to;
    if (path.length === 0) return this.merger.limitDeviation(deviation);

    // A G-code feed is that of X, Y and Z, and of A only where it moves alone.
    const travelOfA = group.isGcode ? (path.to[3] ?? 0) - (path.from[3] ?? 0) : 0;
    const travel = Math.sqrt(Math.max(0, path.length ** 2 - travelOfA ** 2));
    const requested = feed ?? this.settings.speed;
    const shares = speedShares(path);
    const feedFactor = travel > path.length * 1e-6 ? path.length / travel : 1;
    const speed =
      requested === undefined
        ? pathLimit(shares, group.limits.speed)
        : this.allowedSpeed(requested, feedFactor, shares, step.line);
    hooks.preview?.add(path, travel, step.line, !isShape && feed === undefined);
    try {
      this.checks.requireWithinLimits(path);
      this.checks.requireSpeeds(shares, speed);
    } catch (error) {
      const canContinue = hooks.preview && Number.isFinite(path.length);
      if (!canContinue || !hooks.refuse || !(error instanceof MotionError)) throw error;
      hooks.refuse(error, step.line);
    }
    if (path.arc) return this.addChords(path, path.arc, step.line, speed, deviation);
    this.addSegment(path.to, { line: step.line, speed, deviation, isChord: false, ramps: undefined });
  }

  /** `factor` turns the feed into the speed along the whole path. */
  private allowedSpeed(feed: number, factor: number, shares: Point, line: number): number {
    const top =
      this.settings.overspeed === "limit" ? pathLimit(shares, this.group.limits.maxSpeed) : Infinity;
    if (feed * factor <= top * SPEED_ROUNDING) return feed * factor;
    if (!this.hasWarned) {
      const [speed = 0, max = 0] = [feed, top / factor].map((value) => Number(value.toPrecision(4)));
      this.hooks.warn?.(phrase("path.speedLimited", { speed, max }), line);
    }
    this.hasWarned = true;
    return top;
  }

  private *addChords(path: Curve, arc: Arc, line: number, requested: number, deviation: number): Steps {
    const { group, settings, tolerance } = this;
    const top = Math.min(requested, turningSpeed(group, path, arc));
    const sCurve = settings.profile === "s-curve" && this.atRest && deviation === 0;
    const waypoints = sCurve
      ? sCurveWaypoints(group, path, top, settings, this.minTime)
      : [{ fraction: 1, speed: top }];
    const subsegmentTime = SUBSEGMENT_TIME_FACTOR * this.minTime;
    const limits = { tolerance, negligible: group.finestPulse / 2, subsegmentTime };
    for (const { fraction, speed, ramps } of chords(path, waypoints, limits)) {
      // The corners between chords are not in the program, so an exact stop does not apply to them.
      const corner = fraction === 1 ? deviation : Math.max(deviation, tolerance);
      this.addSegment(pointAt(path, fraction), { line, speed, deviation: corner, isChord: true, ramps });
      if (this.slices.isOver()) yield;
    }
  }

  /** Skips a segment that has no pulse. The next segment starts where the last kept one ended. */
  private addSegment(
    to: Point,
    { line, speed, deviation, isChord, ramps }: Omit<InputSegment, "curve">,
  ): void {
    this.countItem();
    const { reached } = this;
    const pulses = this.group.pulses(to);
    const moved = changedMask(reached.pulses, pulses);
    if (moved === 0) return this.merger.limitDeviation(deviation);
    for (const { coord, backlash } of this.backlashes) {
      const distance = (pulses[coord] ?? 0) - (reached.pulses[coord] ?? 0);
      if (backlash.takeUpDistance(distance) === 0) continue;
      // Backlash is taken up at rest.
      this.stop();
      backlash.setLastDirection(distance);
    }
    const offset = this.merger.add({
      curve: curve(reached.point, to),
      line,
      speed,
      deviation,
      isChord,
      ramps,
    });
    if (this.events.waitsForMove) this.events.moveBegins({ index: this.mergedCount, offset });
    this.reached = { point: to, pulses };
    this.moved |= moved;
    this.atRest = deviation === 0;
  }
}
