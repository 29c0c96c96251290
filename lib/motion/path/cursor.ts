import type { AxisHome } from "../axis/axis";
import { CardMove, inPulses, movedMask } from "./card-move";
import { shares } from "./curve";
import type { Curve } from "./curve";
import type { Frame, Place } from "./frame";
import { LEAST_PULSES } from "./look-ahead";
import { brakingPiece, nextPiece, wholePiece } from "./pieces";
import type { Plan } from "./planner";
import type { Point } from "./program";
import type { Segment } from "./segments";

/** How far a plan has been given to the card. It makes the moves, and sends none. */
export class Cursor {
  /** The segment that comes next, or is partly given. */
  index = 0;
  segment: Segment | undefined;
  /** Where the moves so far end, at what speed, and how far along the path. */
  pulses: Point;
  speed = 0;
  distance = 0;
  /** The distance that is left of the segment. */
  private left = 0;
  /** Where the last move began. */
  private before = { index: 0, left: 0, distance: 0 };

  constructor(
    private readonly card: AxisHome,
    private readonly frame: Frame,
    private readonly plan: Plan,
    private readonly sCurve: boolean,
  ) {
    this.pulses = frame.pulses(plan.start);
    this.enter(0);
  }

  /** Whether the segment runs into the next one without a stop. */
  get blends(): boolean {
    return (this.segment?.exit ?? 0) > 0;
  }

  /** The rest of the segment as one move. Undefined where that gives no pulse. */
  whole(): CardMove | undefined {
    const { segment, frame } = this;
    if (!segment) return undefined;
    const length = this.shapeOf(segment, this.left) ? this.left : this.left / 2;
    const shape = this.take(segment, length);
    if (!shape) return undefined;
    const piece = wholePiece(segment, length, frame.most(shares(segment.curve), "startSpeed"));
    // A segment that ends a blend was planned for straight ramps.
    const alone = this.before.index === 0 || this.plan.segments.get(this.before.index - 1).exit === 0;
    const letter = this.sCurve && alone ? "s" : "t";
    return new CardMove(this.card, frame.placesIn(movedMask(shape)), shape, segment, piece, letter);
  }

  /** The next move of a blend. Undefined where that gives no pulse. */
  next(places: readonly Place[], braking: boolean): CardMove | undefined {
    const { segment, left, speed } = this;
    if (!segment) return undefined;
    const standing = { left, speed, least: LEAST_PULSES / this.frame.density(shares(segment.curve)) };
    const piece =
      braking && speed > 0
        ? brakingPiece(segment, standing)
        : nextPiece(segment, standing, this.card.settings.segmentTime / 1000);
    const shape = this.take(segment, piece.length);
    this.speed = shape ? piece.exit : Math.min(speed, piece.exit);
    return shape && new CardMove(this.card, places, shape, segment, piece, "t");
  }

  /** The last move was stopped on its way, at these pulses. */
  stoppedIn(move: CardMove, fraction: number, pulses: Point): void {
    const { index, left, distance } = this.before;
    this.enter(index);
    this.left = left - fraction * move.piece.length;
    this.distance = distance + fraction * move.piece.length;
    this.pulses = pulses;
    // However near to the end the counters seem, the last pulses are still to be given.
    this.left = Math.max(this.left, this.frame.finestPulse);
  }

  private shapeOf({ curve }: Segment, length: number): Curve | undefined {
    const { left } = this;
    const end = length < left ? 1 - (left - length) / curve.length : 1;
    return inPulses(this.frame, curve, this.pulses, 1 - left / curve.length, end);
  }

  private take(segment: Segment, length: number): Curve | undefined {
    const shape = this.shapeOf(segment, length);
    const { index, left, distance } = this;
    this.before = { index, left, distance };
    this.distance += length;
    if (length < left) this.left -= length;
    else this.enter(index + 1);
    if (!shape || shape.length === 0) return undefined;
    this.pulses = shape.to;
    return shape;
  }

  private enter(index: number): void {
    const { segments } = this.plan;
    this.index = index;
    this.segment = index < segments.count ? segments.get(index) : undefined;
    this.left = this.segment?.curve.length ?? 0;
  }
}
