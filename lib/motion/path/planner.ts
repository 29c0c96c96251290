// Checks a program and turns it into segments, a bounded piece of work at a time.
import type { CardSettings } from "../../contract/card-fields";
import { MotionError } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { CodeStep, DwellStep, Instruction, MoveStep, Point, ShapeStep } from "../../contract/program";
import type { PathSettings } from "../../contract/requests/path";
import { COUNTER } from "../../driver/values";
import type { Backlash } from "../axis/backlash";
import { requireReachable, requireSpeed } from "../axis/checks";
import type { Steps } from "../core/steps";
import { chords, sCurveStations, turningSpeed } from "./chords";
import { curve, outerPoints, pointAt, shares, type Curve } from "./curve";
import { changedMask, type Frame, type Place } from "./frame";
import { LookAhead, type Leg } from "./look-ahead";
import { Merger } from "./merger";
import { PIECE_TIMES } from "./pieces";
import { Segments } from "./segments";
import { curveOfShape, curveOfStep } from "./shapes";
import type { Survey } from "./survey";

/** Segments, dwells and codes of one path, once its arcs are cut. */
const MOST_SEGMENTS = 4_000_000;
/** In pulses. Beyond it, a float's rounding at the centre comes near to a pulse on the arc. */
const LARGEST_RADIUS = 1e13;
/** About a millisecond's work. */
const PARTS_A_SCAN = 200;

export interface Plan {
  readonly start: Point;
  readonly end: Point;
  readonly segments: Segments;
  /** Dwells and codes in order, each with the segment that it comes before. */
  readonly events: readonly { readonly before: number; readonly step: DwellStep | CodeStep }[];
  /** Of all segments. */
  readonly distance: number;
  /** In ms, without waits for a resume. */
  readonly time: number;
  /** A mask of the places that get pulses. */
  readonly moved: number;
  /** The least time that a blended move may take, in seconds. */
  readonly shortest: number;
}

export interface PlannerHooks {
  /** Takes a refusal with its line. Planning goes on if it returns. */
  refuse(error: MotionError, line: number): void;
  /** With it, the soft limits count even before homing. */
  readonly survey?: Survey;
}

export class Planner {
  /** Set by a refusal after which the position is not known. */
  lost = false;
  private readonly segments: Segments;
  private readonly events: Plan["events"][number][] = [];
  private readonly lookAhead: LookAhead;
  private readonly merger: Merger;
  private readonly tolerance: number;
  private readonly deviation: number;
  private position: Point;
  /** The end of the last leg that gave a pulse. */
  private reached: { point: Point; pulses: Point };
  private distance = 0;
  private dwelling = 0;
  private parts = 0;
  private moved = 0;
  /** Whether the path stops where the last step ended. */
  private atRest = true;
  private readonly shortest: number;
  /** The play of the axes that have any, as it will be after the legs so far. */
  private readonly plays: { at: number; backlash: Backlash }[];

  constructor(
    private readonly frame: Frame,
    private readonly card: CardSettings,
    private readonly settings: PathSettings,
    private readonly start: Point,
    private readonly hooks: PlannerHooks,
  ) {
    const { hairline, finestPulse } = frame;
    const shortest = (this.shortest = card.segmentTime / 1000);
    this.plays = frame.places
      .filter(({ axis }) => axis.counters.backlash.size > 0)
      .map(({ at, axis }) => ({ at, backlash: axis.counters.backlash.copy() }));
    this.tolerance = Math.max(settings.tolerance ?? hairline, finestPulse / 2);
    this.deviation = settings.deviation ?? Math.max(hairline, finestPulse);
    this.position = start;
    this.reached = { point: start, pulses: frame.pulses(start) };
    this.segments = new Segments(start);
    this.lookAhead = new LookAhead(frame, settings, shortest, this.segments);
    // The corners of a joined line are sharper, and so slower, the more of the tolerance it takes.
    this.merger = new Merger(this.tolerance / 2, shortest, (leg) => {
      this.distance += leg.curve.length;
      this.lookAhead.add(leg);
    });
  }

  *add(instructions: readonly Instruction[]): Steps {
    for (const step of instructions) {
      if (this.lost) return;
      try {
        if (step.kind !== "dwell" && step.kind !== "code") yield* this.move(step);
        else if (this.rest(step)) yield;
      } catch (error) {
        if (!(error instanceof MotionError)) throw error;
        this.lost = true;
        this.hooks.refuse(error, step.line);
      }
    }
  }

  *finish(): Steps<Plan> {
    this.merger.flush();
    const time = 1000 * (yield* this.lookAhead.finish()) + this.dwelling;
    const { start, position: end, segments, events, distance, moved, shortest } = this;
    return { start, end, segments, events, distance, time, moved, shortest };
  }

  /** Counts a part. Gives true when it is time to let the scan run. */
  private worked(): boolean {
    if (++this.parts > MOST_SEGMENTS) {
      throw this.frame.error("OUT_OF_RANGE", phrase("path.tooManySegments", { max: MOST_SEGMENTS }));
    }
    return this.parts % PARTS_A_SCAN === 0;
  }

  private stop(): void {
    this.merger.flush();
    this.lookAhead.stop();
    this.atRest = true;
  }

  private rest(step: DwellStep | CodeStep): boolean {
    this.stop();
    this.events.push({ before: this.segments.count, step });
    if (step.kind === "dwell") this.dwelling += step.duration;
    return this.worked();
  }

  private *move(step: MoveStep | ShapeStep): Steps {
    const { frame, position, hooks } = this;
    const isShape = step.kind === "shape";
    const whole = isShape ? curveOfShape(frame, step, position) : curveOfStep(step, position);
    if (whole.arc && !(whole.arc.radius <= LARGEST_RADIUS * frame.finestPulse)) {
      const text = phrase("path.radiusTooLarge", { max: LARGEST_RADIUS * frame.finestPulse });
      throw frame.error("OUT_OF_RANGE", text);
    }
    const deviation = this.card.blending
      ? ((isShape ? step.deviation : step.tolerance) ?? this.deviation)
      : 0;
    const feed = isShape ? step.speed : step.feed === "rapid" ? undefined : step.feed;
    this.position = whole.to;
    if (whole.length === 0) return this.merger.tighten(deviation);

    // A G-code feed is that of X, Y and Z, and of A only where it moves alone.
    const turning = frame.isGcode ? (whole.to[3] ?? 0) - (whole.from[3] ?? 0) : 0;
    const travel = Math.sqrt(Math.max(0, whole.length ** 2 - turning ** 2));
    const asked = feed ?? this.settings.speed;
    const parts = shares(whole);
    const stretch = travel > whole.length * 1e-6 ? whole.length / travel : 1;
    const speed = asked === undefined ? frame.most(parts, "speed") : asked * stretch;
    hooks.survey?.add(whole, travel, step.line, !isShape && feed === undefined);
    try {
      this.requireInReach(whole);
      this.requireSpeeds(parts, speed);
    } catch (error) {
      if (!hooks.survey || !(error instanceof MotionError) || !Number.isFinite(whole.length)) throw error;
      hooks.refuse(error, step.line);
    }
    yield* this.cut(whole, step.line, speed, deviation);
  }

  private requireInReach(whole: Curve): void {
    const points = outerPoints(whole);
    for (const place of this.frame.places) {
      const { axis, at, factor, pulsesPerUnit } = place;
      const from = whole.from[at] ?? 0;
      const way = Math.abs((whole.to[at] ?? 0) - from);
      if (way === 0 && !whole.arc?.plane.includes(at)) continue;
      const limits = this.hooks.survey && axis.settings;
      for (const point of points) requireReachable(axis, (point[at] ?? 0) * factor, limits);
      if (way * pulsesPerUnit >= COUNTER.max) throw tooLong(place, way);
    }
  }

  private requireSpeeds(parts: Point, speed: number): void {
    const { frame } = this;
    for (const { axis, at, factor, maxSpeed } of frame.places) {
      const own = speed * (parts[at] ?? 0);
      // A share is a quotient, so exactly the top speed can come out a hair above it.
      if (own > maxSpeed * (1 + 1e-9)) requireSpeed(axis, own * factor);
      axis.speedCaps.check(axis.scale.pulses(own * factor));
    }
    if (speed * frame.density(parts) < 0.5) {
      throw frame.error("OUT_OF_RANGE", phrase("path.speedTooLow", { speed }));
    }
  }

  private *cut(whole: Curve, line: number, asked: number, deviation: number): Steps {
    const { frame, settings, tolerance } = this;
    if (!whole.arc) {
      this.leg(whole.to, { line, speed: asked, deviation, isChord: false });
      if (this.worked()) yield;
      return;
    }
    const top = Math.min(asked, turningSpeed(frame, whole, whole.arc));
    const sCurve = settings.profile === "s-curve" && this.atRest && deviation === 0;
    const stations = sCurve
      ? sCurveStations(frame, whole, top, settings, this.shortest)
      : [{ fraction: 1, speed: top }];
    const fineness = { tolerance, negligible: frame.finestPulse / 2, pieceTime: PIECE_TIMES * this.shortest };
    for (const { fraction, speed, ramps } of chords(whole, stations, fineness)) {
      // The corners within an arc are none of the program's, so they are no exact stops.
      const corner = fraction === 1 ? deviation : Math.max(deviation, tolerance);
      this.leg(pointAt(whole, fraction), {
        line,
        speed,
        deviation: corner,
        isChord: true,
        ramps,
      });
      if (this.worked()) yield;
    }
  }

  /** Leaves out a leg that gives no pulse. The next one starts where the last one ended. */
  private leg(to: Point, { line, speed, deviation, isChord, ramps }: Omit<Leg, "curve">): void {
    const { reached } = this;
    const pulses = this.frame.pulses(to);
    const moved = changedMask(reached.pulses, pulses);
    if (moved === 0) return this.merger.tighten(deviation);
    for (const { at, backlash } of this.plays) {
      const heading = (pulses[at] ?? 0) - (reached.pulses[at] ?? 0);
      if (backlash.takeUpDistance(heading) === 0) continue;
      // Play is taken up at rest.
      this.stop();
      backlash.setLastDirection(heading);
    }
    this.merger.add({ curve: curve(reached.point, to), line, speed, deviation, isChord, ramps });
    this.reached = { point: to, pulses };
    this.moved |= moved;
    this.atRest = deviation === 0;
  }
}

function tooLong({ axis, factor }: Place, way: number): MotionError {
  const { scale } = axis;
  const text = phrase("path.moveTooLong", {
    distance: scale.text(way * factor),
    max: scale.text(scale.units(COUNTER.max)),
  });
  return axis.error("OUT_OF_RANGE", text);
}
