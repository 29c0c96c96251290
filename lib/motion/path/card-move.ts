// One call that starts or queues a move: a relative line, or a relative move of one axis.
import type { Point } from "../../contract/program";
import type { RampShape } from "../../driver/functions";
import { TOP_RATE, type SpeedRange } from "../../driver/values";
import { Axis } from "../axis/axis";
import type { CurrentMove } from "../axis/current-move";
import type { StartCommand } from "../axis/motor";
import {
  argumentsOf,
  minStartRate,
  profileOf,
  speedRangeFor,
  travelTime,
  type Profile,
  type RampArguments,
} from "../axis/profile";
import type { GroupMember } from "./axis-group";
import { dot, offset } from "./curve";
import type { Segment } from "./segments";
import type { Subsegment } from "./subsegments";

export interface MovePlan {
  /** In the order of the card's axis indexes. A member may get no pulse. */
  readonly members: readonly GroupMember[];
  /** In pulses. */
  readonly from: Point;
  readonly to: Point;
  readonly segment: Segment;
  /** The segment's index, and its remaining length, at the start of the move. */
  readonly index: number;
  readonly remaining: number;
  readonly subsegment: Subsegment;
  /** The distance along the path at the start of the move. */
  readonly startDistance: number;
  readonly rampShape: RampShape;
  /** Whether the move is part of a chain, where a later move could reverse an axis. */
  readonly chained: boolean;
  /** The speed along the path from which the axes can start, and at which they can stop. */
  readonly startSpeed: number;
}

export class CardMove {
  /** The signed pulses of each member. */
  private readonly distances: readonly number[];
  /** The pulses of the axis that travels furthest. The card's speeds and ramps apply to that axis. */
  private readonly pulses: number;
  private readonly profile: Profile;
  private readonly range: SpeedRange | undefined;

  constructor(readonly plan: MovePlan) {
    const { members, from, to, segment, subsegment, rampShape, chained, startSpeed } = plan;
    const { length, entry, top, exit } = subsegment;
    this.distances = members.map(({ coord }) => (to[coord] ?? 0) - (from[coord] ?? 0));
    const pulses = (this.pulses = Math.max(...this.distances.map(Math.abs)));
    // The rounded line takes as long as the exact one, so each axis stays within a pulse of its plan.
    const pulsesPerLength = pulses / length;
    const axisMaxRates = members.map(
      ({ maxSpeed, pulsesPerUnit }, index) => (maxSpeed * pulsesPerUnit) / this.shareOf(index),
    );
    const rate = Math.min(top * pulsesPerLength, TOP_RATE / this.lengthPerPulse, ...axisMaxRates);
    const [accel, decel] = [segment.accel * segment.pulsesPerLength, segment.decel * segment.pulsesPerLength];
    const endRate = (Math.min(entry, exit) || startSpeed) * (rate / top);
    const startRate = Math.max(endRate, minStartRate(Math.min(accel, decel)));
    const ramps = { rampShape, startRate, rate, accel, decel };
    // A fixed range gives finer ramps. In a chain it would put a steep ramp down at the end of each move.
    const useFixedRange = !chained && this.lead.motor.can.fixSpeedRange;
    // The range must also have the steep ramp of a quick stop.
    const steepest = Math.max(accel, segment.stopDecel * segment.pulsesPerLength);
    const extremes = { ...ramps, accel: steepest, decel: Math.min(accel, decel) };
    this.range = useFixedRange ? speedRangeFor(extremes, rate) : undefined;
    this.profile = profileOf(ramps, pulses, this.range);
  }

  /** In ms. A chained move has one ramp at most, and so takes less. */
  get longestTime(): number {
    return travelTime(this.pulses, this.profile);
  }

  /** How far the axes have come at this point (in pulses), from 0 to 1. */
  fractionAt(point: Point): number {
    const { members, from } = this.plan;
    const longest = this.distances.findIndex((distance) => Math.abs(distance) === this.pulses);
    const coord = members[longest]?.coord ?? 0;
    const travelled = (point[coord] ?? 0) - (from[coord] ?? 0);
    return Math.min(1, Math.max(0, travelled / (this.distances[longest] ?? 1)));
  }

  /** The point of the move that is nearest to this one, in pulses. */
  nearestTo(point: Point): Point {
    const { from, to } = this.plan;
    const line = offset(from, to);
    const fraction = Math.min(1, Math.max(0, dot(offset(from, point), line) / dot(line, line)));
    return from.map((start, coord) => start + fraction * (line[coord] ?? 0));
  }

  /** For the member at this index in `members`. */
  currentMove(index: number): CurrentMove {
    const { members, to, chained } = this.plan;
    const { axis, coord } = members[index] as GroupMember;
    const distance = this.distances[index] ?? 0;
    const share = members.length > 1 ? this.shareOf(index) : undefined;
    const makesWholeTurns = distance !== 0 && axis.scale.wrap(distance) === 0;
    const endCount = chained || makesWholeTurns ? undefined : axis.scale.wrap(to[coord] ?? 0);
    const direction = chained ? 0 : Math.sign(distance);
    return { ...this.profile, range: this.range, direction, share, endCount };
  }

  /** Starts the move from rest. */
  start(): void {
    Axis.start(
      this.plan.members.map(({ axis }, index) => [axis, this.currentMove(index)]),
      this.line(),
    );
  }

  /** Queues the move behind the running one. */
  queue(): void {
    this.lead.queueLine(this.line(), this.profile);
  }

  private line(): StartCommand & { kind: "line" } {
    const axes = this.plan.members.map(({ axis }) => axis.settings.index);
    return { kind: "line", axes, distances: this.distances, ramps: this.ramps() };
  }

  private get lead(): Axis {
    return (this.plan.members[0] as GroupMember).axis;
  }

  private shareOf(index: number): number {
    return Math.abs(this.distances[index] ?? 0) / this.pulses;
  }

  private get lengthPerPulse(): number {
    return Math.hypot(...this.distances) / this.pulses;
  }

  /** The call's speeds are along the line, and a ramp time of 0 leaves that ramp out. */
  private ramps(): RampArguments {
    const { entry, exit } = this.plan.subsegment;
    // The library cuts the fraction off each rate that it works out.
    const along = (rate: number): number => Math.min(TOP_RATE, Math.ceil(rate * this.lengthPerPulse - 1e-9));
    const [startRate, rate, accelSeconds, decelSeconds] = argumentsOf(this.profile);
    if (entry + exit === 0) return [along(startRate), along(rate), accelSeconds, decelSeconds];
    if (entry === exit) return [along(rate), along(rate), 0, 0];
    return [along(startRate), along(rate), exit > entry ? accelSeconds : 0, exit > entry ? 0 : decelSeconds];
  }
}
