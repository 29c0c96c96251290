// Runs a plan on the card, from one stop to the next.
import { MotionError } from "../../contract/errors";
import type { Point } from "../../contract/program";
import type { Clock } from "../../driver/clock";
import { MOTION } from "../../driver/values";
import { confirmArrival, untilAtRest } from "../axis/arrival";
import { blockingAxis, requireNoLimitAhead } from "../axis/checks";
import { CardFault, Fault } from "../axis/faults";
import { takeUpBacklash } from "../axis/one-way-move";
import { legTo, type Leg, type Route } from "../axis/route";
import { stopSeconds } from "../axis/stopping";
import { travelBack } from "../axis/travel";
import { inOrder, together, until, type Steps } from "../core/steps";
import type { AxisGroup, GroupMember } from "./axis-group";
import type { CardMove } from "./card-move";
import { Chain } from "./chain";
import { MoveBuilder } from "./move-builder";
import type { Place } from "./path-events";
import type { Plan } from "./planner";
import { routeAhead } from "./route";

/** How late a braking path may be before the card's own stop takes over. */
const BRAKE_GRACE_MS = 500;
/** A single move stops and starts again for a higher override only if that saves this much time. */
const WORTH_A_RESTART_SECONDS = 1;

export class Runner {
  readonly builder: MoveBuilder;
  /** Either a single move runs from rest to rest, or a chain of blended moves does. */
  private singleMove: CardMove | undefined;
  private chain: Chain | undefined;
  /** The command counters as last read, without the wrapping of a rotary axis. */
  private readonly lastPulses: Point;
  /** What `Counters.unwrapped` adds to the plan's pulses. */
  private readonly turnOffsets: Point = [];
  /** The side of each axis's backlash when the path was interrupted. The plan counts on it. */
  private backlashSides: Point | undefined;
  private stopping = false;
  /** The segment that is about to start, until its first move runs. */
  private nextIndex: number | undefined;
  private wayBack: Route | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly group: AxisGroup,
    readonly plan: Plan,
    sCurve: boolean,
  ) {
    this.builder = new MoveBuilder(group, plan, sCurve);
    this.lastPulses = this.builder.pulses.slice();
    const { distances } = this.builder;
    for (const { axis, coord } of group.members) {
      requireNoLimitAhead(axis, distances[coord] ?? 0);
      this.turnOffsets[coord] = axis.counters.wrappedPulses();
    }
  }

  /** A chained move is too short for the card's own ramp. */
  get stopsAbruptly(): boolean {
    return (this.chain?.queued.length ?? 0) > 0;
  }

  /** The line that is running, where the axes are in the plan, and the distance along the path so far. */
  get progress(): (Place & { line: number; distance: number }) | undefined {
    const move = this.singleMove ?? this.chain?.queued[0];
    if (!move) return undefined;
    const { segment, index, remaining, startDistance, subsegment } = move.plan;
    const travelled = move.fractionAt(this.lastPulses) * subsegment.length;
    const offset = segment.length - remaining + travelled;
    return { line: segment.line, index, offset, distance: startDistance + travelled };
  }

  route(): Route {
    const index = (this.singleMove ?? this.chain?.queued[0])?.plan.index ?? this.nextIndex;
    return (
      this.wayBack ??
      (index === undefined ? [] : routeAhead(this.group, this.builder, index, this.lastPulses))
    );
  }

  /** Runs until the path next comes to rest. Once `shouldPause` returns true, it stops as soon as the ramps allow. */
  *advance(shouldPause: () => boolean = () => false): Steps {
    const { builder, group } = this;
    const { members, distances, blends } = builder;
    const axes = members.map(({ axis }) => axis);
    this.nextIndex = builder.index;
    yield* together(group.members.map(({ axis, coord }) => takeUpBacklash(axis, distances[coord] ?? 0)));
    yield* until(this.clock, () => shouldPause() || !blockingAxis(axes));
    if (shouldPause()) return void (this.nextIndex = undefined);
    for (const axis of axes) axis.setCoupling(blends ? "chain" : axes.length > 1 ? "line" : "alone");
    yield* blends
      ? this.runChain(members, () => this.stopping || shouldPause())
      : this.runSingleMove(shouldPause);
    this.nextIndex = undefined;
  }

  /** Brings a chain to rest on the path. If that takes too long, it returns, and the card's own stop follows. */
  *brake(): Steps {
    const { chain } = this;
    if (!chain) return;
    this.stopping = true;
    try {
      while (!chain.steps.next().done && this.clock.now() < chain.dueAt + BRAKE_GRACE_MS) yield;
    } catch (thrown) {
      const { code, text, cause } = MotionError.from(thrown);
      const { axis } = this.group.members[0] as GroupMember;
      // The stop command itself runs the first step and must not fail, so throw in the next scan.
      yield;
      throw thrown instanceof Fault ? thrown : new CardFault(axis, code, text, "immediate", cause);
    }
  }

  /** After a hold, the path goes on from its nearest point. A fault may have left the axes beside the path. */
  *rejoin(): Steps {
    const { builder, group, lastPulses } = this;
    this.read(group.members);
    builder.rewindToNearest(lastPulses);
    this.singleMove = this.chain = undefined;
    this.stopping = builder.stopsQuickly = false;
    const wayBack: Leg[] = (this.wayBack = []);
    const moves = group.members.map(({ axis, coord }) => {
      const count = (builder.pulses[coord] ?? 0) + (this.turnOffsets[coord] ?? 0);
      const side = takeUpBacklash(axis, this.backlashSides?.[coord] ?? 0);
      const isOnPath = lastPulses[coord] === builder.pulses[coord];
      if (!isOnPath) wayBack.push(legTo(axis, count));
      return isOnPath ? side : inOrder([travelBack(axis, axis.scale.units(count)), side]);
    });
    yield* together(moves);
    this.backlashSides = this.wayBack = undefined;
  }

  /** Stores the unrounded end point, and checks that every axis has reached it. */
  *arrive(): Steps {
    for (const { axis, coord, factor } of this.group.members)
      axis.counters.setTarget((this.plan.end[coord] ?? 0) * factor);
    yield* this.confirm(this.group.members);
  }

  cleanUp(): void {
    // A blend that was held goes on from here, so a resume must judge this route.
    if (this.chain) this.nextIndex ??= this.builder.index;
    this.backlashSides ??= this.group.axesByCoord.map((axis) => axis?.counters.backlash.lastDirection ?? 0);
    for (const axis of this.group.axes) axis.setCoupling("alone");
  }

  private *runSingleMove(shouldPause: () => boolean): Steps {
    const { card } = (this.group.members[0] as GroupMember).axis;
    const { speedFactor } = card;
    const move = (this.singleMove = this.builder.restOfSegment(speedFactor));
    if (!move) return;
    const { members, subsegment } = move.plan;
    // A line's speed cannot change on the fly, so a new override needs a stop.
    const needsNewSpeed = (): boolean => {
      if (card.speedFactor <= speedFactor) return card.speedFactor < speedFactor;
      const secondsLeft = ((1 - move.fractionAt(this.lastPulses)) * subsegment.length) / subsegment.top;
      return secondsLeft * (1 - speedFactor / card.speedFactor) > WORTH_A_RESTART_SECONDS;
    };
    move.start();
    let stoppedEarly = false;
    for (; members.some(({ axis }) => axis.pulsing); yield) {
      this.read(members);
      // A card may report busy late. A stop that is sent before then could miss the move.
      if (stoppedEarly || members.every(({ axis }) => axis.motionStatus === MOTION.stopped)) continue;
      if (!shouldPause() && !needsNewSpeed()) continue;
      for (const { axis } of members) axis.motor.stop("ramp", stopSeconds(axis));
      stoppedEarly = true;
    }
    yield* together(members.map(({ axis }) => untilAtRest(axis)));
    this.read(members);
    if (stoppedEarly) this.builder.rewindTo(move, this.lastPulses.slice());
    this.singleMove = undefined;
    yield* this.confirm(members);
  }

  private *runChain(members: readonly GroupMember[], shouldBrake: () => boolean): Steps {
    const chain = (this.chain = new Chain(this.builder, members, shouldBrake));
    // Not `yield*`: when the job is stopped, `brake` continues the same generator.
    for (; !chain.steps.next().done; yield) this.read(members);
    this.chain = undefined;
    for (const { axis, coord } of members) {
      axis.updateMove({ endCount: axis.scale.wrap(this.builder.pulses[coord] ?? 0) });
    }
    // A chain that had no pulse started nothing, and would find the stop causes of an earlier motion.
    if (chain.dueAt > 0) yield* together(members.map(({ axis }) => untilAtRest(axis)));
    if (chain.failure) throw chain.failure;
    yield* this.confirm(members);
  }

  private read(members: readonly GroupMember[]): void {
    this.nextIndex = undefined;
    for (const { axis, coord } of members)
      this.lastPulses[coord] = axis.counters.unwrapped() - (this.turnOffsets[coord] ?? 0);
  }

  private *confirm(members: readonly GroupMember[]): Steps {
    const { pulses } = this.builder;
    for (const { coord } of members) this.lastPulses[coord] = pulses[coord] ?? 0;
    yield* together(
      members.map(({ axis, coord }) => confirmArrival(axis, axis.scale.wrap(pulses[coord] ?? 0))),
    );
    this.builder.confirm();
  }
}
