// One call that starts or queues a move: a relative line, or a relative move of one axis.
import type { Point } from "../../contract/program";
import type { RampShape } from "../../driver/functions";
import { TOP_RATE, type SpeedRange } from "../../driver/values";
import { Axis } from "../axis/axis";
import type { CurrentMove } from "../axis/current-move";
import type { RampArguments, StartCommand } from "../axis/motor";
import {
  argumentsOf,
  minStartRate,
  profileOf,
  speedRangeFor,
  travelTime,
  type Profile,
} from "../axis/profile";
import { offset } from "./curve";
import type { Place } from "./frame";
import type { Piece } from "./pieces";
import type { Segment } from "./segments";

export interface MovePlan {
  /** In the order of the card's indexes. One may get no pulse. */
  readonly places: readonly Place[];
  /** In pulses. */
  readonly from: Point;
  readonly to: Point;
  readonly segment: Segment;
  readonly piece: Piece;
  /** The distance along the path at its start. */
  readonly begins: number;
  readonly rampShape: RampShape;
  /** Whether it is part of a chain, where a move behind it could turn an axis round. */
  readonly chained: boolean;
  /** The speed along the path from which the axes can start, and at which they can stop. */
  readonly startSpeed: number;
}

export class CardMove {
  /** The pulses of each place. */
  private readonly ways: readonly number[];
  /** Those of the axis with the longest way. The card's speeds and ramps are that axis's. */
  private readonly steps: number;
  private readonly profile: Profile;
  private readonly range: SpeedRange | undefined;

  constructor(readonly plan: MovePlan) {
    const { places, from, to, segment, piece, rampShape, chained, startSpeed } = plan;
    const { length, entry, top, exit } = piece;
    const way = offset(from, to);
    this.ways = places.map(({ at }) => way[at] ?? 0);
    const steps = (this.steps = Math.max(...this.ways.map(Math.abs)));
    // The rounded line takes the time of the true one, so each axis keeps within a pulse of its plan.
    const perUnit = steps / length;
    const axisTops = places.map(
      ({ maxSpeed, pulsesPerUnit }, place) => (maxSpeed * pulsesPerUnit) / this.shareOf(place),
    );
    const rate = Math.min(top * perUnit, TOP_RATE / this.stretch, ...axisTops);
    const [accel, decel] = [segment.accel * segment.density, segment.decel * segment.density];
    const low = (Math.min(entry, exit) || startSpeed) * (rate / top);
    const startRate = Math.max(low, minStartRate(Math.min(accel, decel)));
    const ramps = { rampShape, startRate, rate, accel, decel };
    // A fixed range gives finer ramps. In a chain it would put a steep ramp down at the end of each move.
    const fixes = !chained && this.lead.motor.can.fixSpeedRange;
    this.range = fixes ? speedRangeFor(ramps, rate) : undefined;
    this.profile = profileOf(ramps, steps, this.range);
  }

  /** In ms. A chained move has one ramp at most, and so takes less. */
  get longestTime(): number {
    return travelTime(this.steps, this.profile);
  }

  /** How far the axes have come, from 0 to 1. */
  fractionAt(pulses: Point): number {
    const { places, from } = this.plan;
    const longest = this.ways.findIndex((way) => Math.abs(way) === this.steps);
    const at = places[longest]?.at ?? 0;
    return Math.min(1, Math.max(0, ((pulses[at] ?? 0) - (from[at] ?? 0)) / (this.ways[longest] ?? 1)));
  }

  /** For the place at this position in `places`. */
  course(place: number): CurrentMove {
    const { places, to, chained } = this.plan;
    const { axis, at } = places[place] as Place;
    const way = this.ways[place] ?? 0;
    const share = places.length > 1 ? this.shareOf(place) : undefined;
    const endsAt =
      chained || (way !== 0 && axis.scale.wrap(way) === 0) ? undefined : axis.scale.wrap(to[at] ?? 0);
    return {
      ...this.profile,
      range: this.range,
      direction: chained ? 0 : Math.sign(way),
      share,
      endCount: endsAt,
    };
  }

  /** Starts it from rest. */
  launch(): void {
    Axis.start(
      this.plan.places.map(({ axis }, place) => [axis, this.course(place)]),
      this.line(),
    );
  }

  /** Puts it behind the running move. */
  queue(): void {
    this.lead.queueLine(this.line(), this.profile);
  }

  private line(): StartCommand & { kind: "line" } {
    const axes = this.plan.places.map(({ axis }) => axis.settings.index);
    return { kind: "line", axes, distances: this.ways, ramps: this.ramps() };
  }

  private get lead(): Axis {
    return (this.plan.places[0] as Place).axis;
  }

  private shareOf(place: number): number {
    return Math.abs(this.ways[place] ?? 0) / this.steps;
  }

  /** The line's length for each step. */
  private get stretch(): number {
    return Math.hypot(...this.ways) / this.steps;
  }

  /** The call's speeds are along the line, and a ramp time of 0 leaves that ramp out. */
  private ramps(): RampArguments {
    const { entry, exit } = this.plan.piece;
    // The library cuts the fraction off each rate that it works out.
    const along = (rate: number): number => Math.min(TOP_RATE, Math.ceil(rate * this.stretch - 1e-9));
    const [startRate, rate, accelSeconds, decelSeconds] = argumentsOf(this.profile);
    if (entry + exit === 0) return [along(startRate), along(rate), accelSeconds, decelSeconds];
    if (entry === exit) return [along(rate), along(rate), 0, 0];
    return [along(startRate), along(rate), exit > entry ? accelSeconds : 0, exit > entry ? 0 : decelSeconds];
  }
}
