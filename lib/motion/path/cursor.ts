import type { Point } from "../../contract/program";
import { CardMove, type MovePlan } from "./card-move";
import { offset } from "./curve";
import { changedMask, type Frame, type Place } from "./frame";
import { nextPiece } from "./pieces";
import type { Plan } from "./planner";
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
  private before = { index: 0, left: 0 };

  constructor(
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

  /** The places that the next stretch from rest to rest is started on. The moves of a chain must all name the same. */
  get places(): Place[] {
    const { frame, segment, pulses } = this;
    return frame.placesIn(
      this.blends ? this.plan.moved : changedMask(pulses, segment ? frame.pulses(segment.to) : pulses),
    );
  }

  /** The pulses to the segment's end. */
  get way(): Point {
    const { frame, segment, pulses } = this;
    return offset(pulses, segment ? frame.pulses(segment.to) : pulses);
  }

  /** The rest of the segment as one move. Undefined where that gives no pulse. */
  whole(): CardMove | undefined {
    const { segment, places, index } = this;
    if (!segment) return undefined;
    // A segment that ends a blend was planned for straight ramps.
    const alone = index === 0 || this.plan.segments.get(index - 1).exit === 0;
    const piece = { length: this.left, entry: 0, top: segment.speed, exit: 0 };
    return this.take({ segment, piece, places, rampShape: this.sCurve && alone ? "s" : "t", chained: false });
  }

  /** The next move of a chain, within a speed. Undefined where that gives no pulse. */
  next(places: readonly Place[], ceiling: number): CardMove | undefined {
    const { segment, left, speed } = this;
    if (!segment) return undefined;
    const piece = nextPiece(segment, { left, speed }, this.plan.shortest, ceiling);
    const move = this.take({ segment, piece, places, rampShape: "t", chained: true });
    this.speed = move ? piece.exit : Math.min(speed, piece.exit);
    return move;
  }

  /** The last move was stopped on its way, at these pulses. */
  stoppedIn(move: CardMove, pulses: Point): void {
    const { piece, begins } = move.plan;
    const gone = move.fractionAt(pulses) * piece.length;
    this.enter(this.before.index);
    // However near to the end the counters seem, the last pulses are still to be given.
    this.left = Math.max(this.before.left - gone, this.frame.finestPulse);
    this.distance = begins + gone;
    this.pulses = pulses;
  }

  /** The speed along the segment from which its axes can start at once. */
  startSpeed({ from, to, length }: Segment): number {
    return this.frame.most(
      offset(from, to).map((way) => Math.abs(way) / length),
      "startSpeed",
    );
  }

  private take(move: Omit<MovePlan, "from" | "to" | "begins" | "startSpeed">): CardMove | undefined {
    const { segment, piece } = move;
    const { index, left, distance: begins, pulses: from } = this;
    const beyond = Math.max(0, left - piece.length) / segment.length;
    const to = this.frame.pulses(segment.to.map((end, at) => end - (end - (segment.from[at] ?? 0)) * beyond));
    this.before = { index, left };
    this.distance += piece.length;
    if (piece.length < left) this.left -= piece.length;
    else this.enter(index + 1);
    if (changedMask(from, to) === 0) return undefined;
    this.pulses = to;
    return new CardMove({ ...move, from, to, begins, startSpeed: this.startSpeed(segment) });
  }

  private enter(index: number): void {
    const { segments } = this.plan;
    this.index = index;
    this.segment = index < segments.count ? segments.get(index) : undefined;
    this.left = this.segment?.length ?? 0;
  }
}
