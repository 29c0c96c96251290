// Feeds the card's queue with moves that run into each other, from rest to rest.
import { MotionError } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import { IO, MOVE_QUEUE_DEPTH } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { CardFault, faultAtRest, slowDownStop, type Fault } from "../axis/faults";
import { minStartRate } from "../axis/profile";
import type { Steps } from "../core/steps";
import type { GroupMember } from "./axis-group";
import type { CardMove } from "./card-move";
import type { MoveBuilder } from "./move-builder";
import { LONGEST_TIME_FACTOR, secondsOf } from "./subsegments";

export class Chain {
  /** The moves that the card holds, the running one first. */
  readonly queued: CardMove[] = [];
  /** When the card should have finished the queued moves. */
  dueAt = 0;
  /** The error that made the chain brake. It is thrown once the axes are at rest. */
  failure: MotionError | undefined;
  /** Ends after the last pulse. */
  readonly steps: Steps = this.run();
  private readonly lead: Axis;
  private braking = false;
  private slowed = false;
  /** When the queue was last counted, and the earliest time at which its running move can have begun. */
  private countedAt = 0;
  private runningSince = 0;

  constructor(
    private readonly builder: MoveBuilder,
    private readonly members: readonly GroupMember[],
    /** Once it returns true, the chain stops as soon as the ramps allow. */
    private readonly shouldBrake: () => boolean,
  ) {
    this.lead = (members[0] as GroupMember).axis;
  }

  private *run(): Steps {
    this.watchInputs();
    if (this.failure) return;
    // Build the first moves before sending any, because building is slowest the first time.
    for (const move of this.nextMoves()) this.feed(move);
    for (yield; this.queued.length > 0; yield) {
      this.dropEnded();
      if (this.queued.length === 0) return;
      this.watchInputs();
      this.braking ||= this.shouldBrake() || this.failure !== undefined;
      if (this.builder.speed > 0) for (const move of this.nextMoves()) this.feed(move);
    }
  }

  /** As many moves as the queue has room for. The card drops a move without an error if its queue is full. */
  private nextMoves(): CardMove[] {
    const { builder, queued } = this;
    const moves: CardMove[] = [];
    const longest = LONGEST_TIME_FACTOR * builder.plan.minTime;
    while (queued.length + moves.length < MOVE_QUEUE_DEPTH) {
      const part = builder.peek(this.speedCap());
      if (!part) break;
      // A stop has to wait for all that the card holds, so that is no more than two of the longest moves.
      const reserve = this.secondsLeft(moves);
      const isSpare = queued.length + moves.length > 1 && reserve > longest;
      if (isSpare && reserve + secondsOf(part.subsegment, part.segment) > 2 * longest) break;
      const move = builder.take(part, this.members);
      if (move) moves.push(move);
      if (builder.speed === 0) break;
    }
    return moves;
  }

  /** How long the card will run at least, once it has these moves too. */
  private secondsLeft(unsent: readonly CardMove[]): number {
    const past = this.queued.length > 0 ? (this.lead.clock.now() - this.runningSince) / 1000 : 0;
    return [...this.queued, ...unsent].reduce(
      (sum, { plan }) => sum + secondsOf(plan.subsegment, plan.segment),
      -past,
    );
  }

  private speedCap(): number {
    const { segment, speed } = this.builder;
    if (!segment) return 0;
    try {
      // Triggers may have been armed since the path was planned.
      for (const { axis, coord, pulsesPerUnit } of this.members) {
        const share = Math.abs((segment.to[coord] ?? 0) - (segment.from[coord] ?? 0)) / segment.length;
        axis.speedCaps.check(segment.speed * share * pulsesPerUnit);
      }
    } catch (error) {
      if (speed === 0) throw error;
      this.failure ??= MotionError.from(error);
      this.braking = true;
    }
    if (this.braking) return 0;
    // An axis with no start speed can still start at the speed of its first pulse.
    const creepSpeed = minStartRate(segment.decel * segment.pulsesPerLength) / segment.pulsesPerLength;
    const { speedFactor } = this.lead.card;
    return Math.min(
      this.slowed ? Math.max(this.builder.group.startSpeed(segment), creepSpeed) : Infinity,
      speedFactor < 1 ? segment.speed * speedFactor : Infinity,
    );
  }

  /** The scan handles the slow-down input, because the card would brake within one short move. */
  private watchInputs(): void {
    let slowed = false;
    for (const { axis } of this.members) {
      const { slowDown, slowDownLatch } = axis.signals;
      const on =
        ((axis.io | (slowDownLatch && this.queued.length > 0 ? axis.risenSignals : 0)) & IO.slowDown) !== 0;
      if (on && slowDown === "stop") this.failure ??= slowDownStop(axis);
      slowed ||= slowDown === "slow" && (on || (slowDownLatch && this.slowed));
    }
    this.slowed = slowed;
  }

  private dropEnded(): void {
    const now = this.lead.clock.now();
    const count = this.lead.motor.countQueued();
    if (count === 0 && this.builder.speed > 0) throw this.stoppedEarly();
    const ended = this.queued.splice(0, this.queued.length - count);
    if (ended.length > 0) this.runningSince = this.countedAt;
    this.countedAt = now;
    const [running] = this.queued;
    if (running && ended.length > 0)
      this.members.forEach(({ axis }, index) => axis.updateMove(running.currentMove(index)));
  }

  private feed(move: CardMove): void {
    const { lead, queued } = this;
    if (queued.length === 0) {
      this.runningSince = this.countedAt = lead.clock.now();
      move.start();
    } else {
      try {
        move.queue();
      } catch (error) {
        throw this.axisFault() ?? error;
      }
      // If the move is alone in the queue, it came too late and has started from rest at full speed.
      if (lead.motor.countQueued() < 2) throw this.stoppedEarly();
    }
    queued.push(move);
    this.dueAt = Math.max(this.dueAt, lead.clock.now()) + move.longestTime;
  }

  private axisFault(): Fault | undefined {
    return this.members.map(({ axis }) => faultAtRest(axis)).find((fault) => fault !== undefined);
  }

  private stoppedEarly(): Fault {
    // On a slow scan this is more than the setting.
    const segmentTime = Math.round(this.builder.plan.minTime * 10_000) / 10;
    const text = phrase("path.queueRanEmpty", { segmentTime, card: this.lead.card.settings.name });
    // A signal that stopped the card may have come after this scan's reading.
    for (const { axis } of this.members) axis.poll();
    return this.axisFault() ?? new CardFault(this.lead, "PATH_ERROR", text, "immediate");
  }
}
