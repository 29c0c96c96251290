import type { Point } from "../../contract/program";
import { MOVE_QUEUE_DEPTH } from "../../driver/values";
import { changedMask, type AxisGroup, type GroupMember } from "./axis-group";
import { CardMove, type MovePlan } from "./card-move";
import { offset } from "./curve";
import type { Place } from "./path-events";
import type { Plan } from "./planner";
import type { Segment } from "./segments";
import { nextSubsegment } from "./subsegments";

/** The moves that the card holds, and as many that were built for it but not sent. */
const RECENT_MOVES = 2 * MOVE_QUEUE_DEPTH;

/** Builds the card's moves from a plan, and tracks how much of the plan is done. It sends nothing to the card. */
export class MoveBuilder {
  /** The segment that comes next, or is partly built. */
  index = 0;
  segment: Segment | undefined;
  /** Where the moves so far end, at what speed, and how far along the path. */
  pulses: Point;
  speed = 0;
  distance = 0;
  /** A chain brakes at the axes' `stopDecel`. */
  stopsQuickly = false;
  /** The remaining length of the segment. */
  private remaining = 0;
  /** The last moves since the axes were known to be on the path. A stop may have come in any of them. */
  private recentMoves: CardMove[] = [];

  constructor(
    readonly group: AxisGroup,
    readonly plan: Plan,
    private readonly sCurve: boolean,
  ) {
    this.pulses = group.pulses(plan.start);
    this.enterSegment(0);
  }

  /** Where the moves so far end. */
  get place(): Place {
    return { index: this.index, offset: (this.segment?.length ?? 0) - this.remaining };
  }

  /** Whether the segment runs into the next one without a stop. */
  get blends(): boolean {
    return (this.segment?.exit ?? 0) > 0;
  }

  /** The members that take part until the next stop. All moves of a chain must name the same axes. */
  get members(): GroupMember[] {
    return this.group.membersIn(this.blends ? this.plan.moved : changedMask(this.pulses, this.segmentEnd));
  }

  /** Each axis's signed pulses to the segment's end. */
  get distances(): Point {
    return offset(this.pulses, this.segmentEnd);
  }

  /** In pulses. */
  private get segmentEnd(): Point {
    return this.segment ? this.group.pulses(this.segment.to) : this.pulses;
  }

  /** The rest of the segment as one move. Undefined if that move would have no pulse. */
  restOfSegment(speedFactor: number): CardMove | undefined {
    const { segment, members, index } = this;
    if (!segment) return undefined;
    // A segment that ends a blend was planned for straight ramps.
    const alone = index === 0 || this.plan.segments.get(index - 1).exit === 0;
    const subsegment = { length: this.remaining, entry: 0, top: segment.speed * speedFactor, exit: 0 };
    const rampShape = this.sCurve && alone ? "s" : "t";
    return this.buildMove({ segment, subsegment, members, rampShape, chained: false });
  }

  /** What the next move of a chain would be, no faster than `speedCap`. */
  peek(speedCap: number): Pick<MovePlan, "segment" | "subsegment"> | undefined {
    const { remaining, speed } = this;
    if (!this.segment) return undefined;
    const segment = this.stopsQuickly ? { ...this.segment, decel: this.segment.stopDecel } : this.segment;
    return {
      segment,
      subsegment: nextSubsegment(segment, { remaining, speed }, this.plan.minTime, speedCap),
    };
  }

  /** Builds the move that `peek` gave. Undefined if that move would have no pulse. */
  take(
    part: Pick<MovePlan, "segment" | "subsegment">,
    members: readonly GroupMember[],
  ): CardMove | undefined {
    const { exit } = part.subsegment;
    const move = this.buildMove({ ...part, members, rampShape: "t", chained: true });
    this.speed = move ? exit : Math.min(this.speed, exit);
    return move;
  }

  /** Goes back to where a move was stopped early, at these pulses. */
  rewindTo(move: CardMove, pulses: Point): void {
    const { subsegment, startDistance, index, remaining } = move.plan;
    const travelled = move.fractionAt(pulses) * subsegment.length;
    this.enterSegment(index);
    // Even if the counters seem to be at the end, the last pulses must still be sent.
    this.remaining = Math.max(remaining - travelled, this.group.finestPulse);
    this.distance = startDistance + travelled;
    this.pulses = pulses;
    this.speed = 0;
  }

  /** The axes have arrived where the moves so far end. */
  confirm(): void {
    this.recentMoves = [];
  }

  /** Goes back to the point of the path that is nearest to axes that were stopped at these pulses. */
  rewindToNearest(pulses: Point): void {
    if (this.speed > 0 || changedMask(this.pulses, pulses) !== 0) {
      const distanceOf = (move: CardMove): number => Math.hypot(...offset(pulses, move.nearestTo(pulses)));
      const [move] = this.recentMoves.toSorted((one, other) => distanceOf(one) - distanceOf(other));
      // The card's own lines stay within a pulse of the exact one.
      const onPath = (exact: number, coord: number): number =>
        Math.abs((pulses[coord] ?? 0) - exact) <= 1 ? (pulses[coord] ?? 0) : Math.round(exact);
      if (move) this.rewindTo(move, move.nearestTo(pulses).map(onPath));
    }
    this.confirm();
  }

  private buildMove(
    move: Omit<MovePlan, "from" | "to" | "index" | "remaining" | "startDistance" | "startSpeed">,
  ): CardMove | undefined {
    const { segment, subsegment } = move;
    const { index, remaining, distance: startDistance, pulses: from } = this;
    const remainingShare = Math.max(0, remaining - subsegment.length) / segment.length;
    const to = this.group.pulses(
      segment.to.map((end, coord) => end - (end - (segment.from[coord] ?? 0)) * remainingShare),
    );
    this.distance += subsegment.length;
    if (subsegment.length < remaining) this.remaining -= subsegment.length;
    else this.enterSegment(index + 1);
    if (changedMask(from, to) === 0) return undefined;
    this.pulses = to;
    const startSpeed = this.group.startSpeed(segment);
    const built = new CardMove({ ...move, from, to, index, remaining, startDistance, startSpeed });
    if (this.recentMoves.push(built) > RECENT_MOVES) this.recentMoves.shift();
    return built;
  }

  private enterSegment(index: number): void {
    const { segments } = this.plan;
    this.index = index;
    this.segment = index < segments.count ? segments.get(index) : undefined;
    this.remaining = this.segment?.length ?? 0;
  }
}
