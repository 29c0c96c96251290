// Runs a plan on the card, one stretch from rest to rest at a time.
import { MotionError } from "../../contract/errors";
import type { Point } from "../../contract/program";
import type { Clock } from "../../driver/clock";
import { MOTION } from "../../driver/values";
import { confirmArrival, untilAtRest } from "../axis/arrival";
import { blockingAxis, requireNoLimitAhead } from "../axis/checks";
import { CardFault, Fault } from "../axis/faults";
import { takeUpBacklash } from "../axis/one-way-move";
import { stopSeconds } from "../axis/stopping";
import { together, until, type Steps } from "../core/steps";
import type { CardMove } from "./card-move";
import { Chain } from "./chain";
import { Cursor } from "./cursor";
import type { Frame, Place } from "./frame";
import type { Plan } from "./planner";

/** How late a braking path may be before the card's own stop takes over. */
const BRAKE_GRACE_MS = 500;

export class Runner {
  readonly cursor: Cursor;
  /** The move that runs from rest to rest, or the chain that is being fed and its steps. */
  private lone: CardMove | undefined;
  private chain: { feed: Chain; steps: Steps } | undefined;
  /** The counters as last read, without a ring's wrapping. */
  private readonly seen: Point;
  private stopping = false;

  constructor(
    private readonly clock: Clock,
    private readonly frame: Frame,
    private readonly plan: Plan,
    sCurve: boolean,
  ) {
    this.cursor = new Cursor(frame, plan, sCurve);
    this.seen = this.cursor.pulses.slice();
    const { way } = this.cursor;
    for (const { axis, at } of frame.places) requireNoLimitAhead(axis, way[at] ?? 0);
  }

  /** A chained move is too short for the card's own ramp. */
  get stopsDead(): boolean {
    return (this.chain?.feed.held.length ?? 0) > 0;
  }

  /** The line that is running, and the distance along the path so far. */
  get progress(): { line: number; distance: number } | undefined {
    const move = this.lone ?? this.chain?.feed.held[0];
    if (!move) return undefined;
    const { segment, begins, piece } = move.plan;
    return { line: segment.line, distance: begins + move.fractionAt(this.seen) * piece.length };
  }

  /** Goes on until the path next comes to rest. Once `pauses` holds, that is as soon as the ramps allow. */
  *advance(pauses: () => boolean = () => false): Steps {
    const { cursor, frame } = this;
    const { places, way, blends } = cursor;
    const axes = places.map(({ axis }) => axis);
    yield* together(frame.places.map(({ axis, at }) => takeUpBacklash(axis, way[at] ?? 0)));
    yield* until(this.clock, () => pauses() || !blockingAxis(axes));
    if (pauses()) return;
    for (const axis of axes) axis.setCoupling(blends ? "chain" : axes.length > 1 ? "line" : "alone");
    yield* blends ? this.blend(places, () => this.stopping || pauses()) : this.single(pauses);
  }

  /** Brings a chain to rest on the path. Where it cannot, it returns early, and the card's own stop follows. */
  *brake(): Steps {
    const { chain } = this;
    if (!chain) return;
    this.stopping = true;
    try {
      while (!chain.steps.next().done && this.clock.now() < chain.feed.dueAt + BRAKE_GRACE_MS) yield;
    } catch (thrown) {
      const { code, text, cause } = MotionError.from(thrown);
      const { axis } = this.frame.places[0] as Place;
      // The first step is taken inside the stop, which must not fail.
      yield;
      throw thrown instanceof Fault ? thrown : new CardFault(axis, code, text, "immediate", cause);
    }
  }

  /** Notes the unrounded end, and makes sure that every axis is on it. */
  *arrive(): Steps {
    for (const { axis, at, factor } of this.frame.places)
      axis.counters.setTarget((this.plan.end[at] ?? 0) * factor);
    yield* this.confirm(this.frame.places);
  }

  cleanUp(): void {
    for (const axis of this.frame.axes) axis.setCoupling("alone");
  }

  private *single(pauses: () => boolean): Steps {
    const move = (this.lone = this.cursor.whole());
    if (!move) return;
    const { places } = move.plan;
    move.launch();
    let cutShort = false;
    for (; places.some(({ axis }) => axis.pulsing); yield) {
      this.read(places);
      // A card that shows busy late could take the stop before the move.
      if (cutShort || !pauses() || places.every(({ axis }) => axis.motionStatus === MOTION.stopped)) continue;
      for (const { axis } of places) axis.motor.stop("ramp", stopSeconds(axis));
      cutShort = true;
    }
    yield* together(places.map(({ axis }) => untilAtRest(axis)));
    this.read(places);
    if (cutShort) this.cursor.stoppedIn(move, this.seen.slice());
    this.lone = undefined;
    yield* this.confirm(places);
  }

  private *blend(places: readonly Place[], brakes: () => boolean): Steps {
    const feed = new Chain(this.cursor, places);
    const { steps } = (this.chain = { feed, steps: feed.run(brakes) });
    // Not `yield*`: when the job is stopped, `brake` takes the same steps further.
    for (; !steps.next().done; yield) this.read(places);
    this.chain = undefined;
    for (const { axis, at } of places) {
      axis.updateMove({ endCount: axis.scale.wrap(this.cursor.pulses[at] ?? 0) });
    }
    yield* together(places.map(({ axis }) => untilAtRest(axis)));
    if (feed.failure) throw feed.failure;
    yield* this.confirm(places);
  }

  private read(places: readonly Place[]): void {
    for (const { axis, at } of places) {
      const last = this.seen[at] ?? 0;
      this.seen[at] = last + axis.scale.between(last, axis.counters.command());
    }
  }

  private *confirm(places: readonly Place[]): Steps {
    const { pulses } = this.cursor;
    for (const { at } of places) this.seen[at] = pulses[at] ?? 0;
    yield* together(places.map(({ axis, at }) => confirmArrival(axis, axis.scale.wrap(pulses[at] ?? 0))));
  }
}
