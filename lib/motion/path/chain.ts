// Feeds the card's queue with moves that run into each other, from rest to rest.
import { MotionError } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import { IO, MOVE_QUEUE_DEPTH } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { CardFault, faultAtRest, slowDownStop, type Fault } from "../axis/faults";
import { minStartRate } from "../axis/profile";
import type { Steps } from "../core/steps";
import type { CardMove } from "./card-move";
import type { Cursor } from "./cursor";
import type { Place } from "./frame";

export class Chain {
  /** The moves that the card holds, the running one first. */
  readonly held: CardMove[] = [];
  /** When the card should be through what it was given. */
  dueAt = 0;
  /** Why it brakes, where that is an error. It is thrown once the axes are at rest. */
  failure: MotionError | undefined;
  private readonly lead: Axis;
  private braking = false;
  private slowed = false;

  constructor(
    private readonly cursor: Cursor,
    private readonly places: readonly Place[],
  ) {
    this.lead = (places[0] as Place).axis;
  }

  /** Ends when the last pulse is given. Once `brakes` has held, that is as soon as the ramps allow. */
  *run(brakes: () => boolean): Steps {
    this.watchInputs();
    if (this.failure) return;
    // The first moves are all made before one is sent, as that takes longest the first time.
    for (const move of this.nextMoves()) this.feed(move);
    for (yield; this.held.length > 0; yield) {
      this.dropEnded();
      if (this.held.length === 0) return;
      this.watchInputs();
      this.braking ||= brakes() || this.failure !== undefined;
      if (this.cursor.speed > 0) for (const move of this.nextMoves()) this.feed(move);
    }
  }

  /** As many as there is room for: a move into a full queue would be lost in silence. */
  private nextMoves(): CardMove[] {
    const { cursor } = this;
    const moves: CardMove[] = [];
    while (this.held.length + moves.length < MOVE_QUEUE_DEPTH) {
      const move = cursor.next(this.places, this.ceiling());
      if (move) moves.push(move);
      if (cursor.speed === 0) break;
    }
    return moves;
  }

  private ceiling(): number {
    const { segment, speed } = this.cursor;
    if (!segment) return 0;
    try {
      // Triggers may have been armed since the path was planned.
      for (const { axis, at, pulsesPerUnit } of this.places) {
        const share = Math.abs((segment.to[at] ?? 0) - (segment.from[at] ?? 0)) / segment.length;
        axis.speedCaps.check(segment.speed * share * pulsesPerUnit);
      }
    } catch (error) {
      if (speed === 0) throw error;
      this.failure ??= MotionError.from(error);
      this.braking = true;
    }
    if (this.braking) return 0;
    // An axis with no start speed can still start at the speed of its first pulse.
    const crawl = minStartRate(segment.decel * segment.density) / segment.density;
    return this.slowed ? Math.max(this.cursor.startSpeed(segment), crawl) : Infinity;
  }

  /** The card would obey the slow-down input within one short move, so the scan does it. */
  private watchInputs(): void {
    let slowed = false;
    for (const { axis } of this.places) {
      const { slowDown, slowDownLatch } = axis.signals;
      const on =
        ((axis.io | (slowDownLatch && this.held.length > 0 ? axis.risenSignals : 0)) & IO.slowDown) !== 0;
      if (on && slowDown === "stop") this.failure ??= slowDownStop(axis);
      slowed ||= slowDown === "slow" && (on || (slowDownLatch && this.slowed));
    }
    this.slowed = slowed;
  }

  private dropEnded(): void {
    const count = this.lead.motor.countQueued();
    if (count === 0 && this.cursor.speed > 0) throw this.stoppedEarly();
    const ended = this.held.splice(0, this.held.length - count);
    const [running] = this.held;
    if (running && ended.length > 0)
      this.places.forEach(({ axis }, place) => axis.updateMove(running.course(place)));
  }

  private feed(move: CardMove): void {
    const { lead, held } = this;
    if (held.length === 0) move.launch();
    else {
      try {
        move.queue();
      } catch (error) {
        throw this.cause() ?? error;
      }
      // Alone in the queue, it came too late and has started from rest at full speed.
      if (lead.motor.countQueued() < 2) throw this.stoppedEarly();
    }
    held.push(move);
    this.dueAt = Math.max(this.dueAt, lead.clock.now()) + move.longestTime;
  }

  private cause(): Fault | undefined {
    return this.places.map(({ axis }) => faultAtRest(axis)).find((fault) => fault !== undefined);
  }

  private stoppedEarly(): Fault {
    const { name, segmentTime } = this.lead.card.settings;
    const text = phrase("path.queueRanEmpty", { segmentTime, card: name });
    // A signal that stopped the card may have come after this scan's reading.
    for (const { axis } of this.places) axis.poll();
    return this.cause() ?? new CardFault(this.lead, "PATH_ERROR", text, "immediate");
  }
}
