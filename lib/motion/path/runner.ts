// Runs a plan on the card, one stretch from rest to rest at a time.
import { MOTION, MOVE_QUEUE_DEPTH } from "../../driver/values";
import { confirmArrival, untilAtRest } from "../axis/arrival";
import { Axis } from "../axis/axis";
import type { AxisHome } from "../axis/axis";
import { requireWayFree } from "../axis/checks";
import { Fault, faultAtRest } from "../axis/faults";
import { MotionError } from "../errors";
import { together } from "../steps";
import type { Steps } from "../steps";
import type { CardMove } from "./card-move";
import { Cursor } from "./cursor";
import { headingAt } from "./curve";
import { Follower } from "./follower";
import type { Sighting } from "./follower";
import type { Frame, Place } from "./frame";
import { reach } from "./look-ahead";
import type { Plan } from "./planner";
import type { Point } from "./program";

/** How late a braking path may be before the card's own stop takes over. */
const BRAKE_GRACE_MS = 500;
/** At the same distance from its start, an S-curve is at most this much faster than a straight ramp. */
const S_CURVE_LEAD = 1.25;

export class Runner {
  readonly cursor: Cursor;
  /** The card's queue ends at speed just now. */
  private atSpeed = false;
  /** The moves that the card holds, the running one first. */
  private held: Follower[] = [];
  /** The counters as last read, without a ring's wrapping. */
  private readonly seen: Point;
  private stretch: Steps | undefined;
  private stopping = false;
  /** When the card should be through what it was given. */
  private dueAt = 0;
  /** The axis whose queue is turned on. */
  private queueOn: Axis | undefined;

  constructor(
    private readonly card: AxisHome,
    private readonly frame: Frame,
    private readonly plan: Plan,
    sCurve: boolean,
  ) {
    this.cursor = new Cursor(card, frame, plan, sCurve);
    this.seen = this.cursor.pulses.slice();
    const first = this.cursor.segment;
    const heading = first ? headingAt(first.curve, 0) : [];
    for (const { axis, at } of frame.places)
      requireWayFree(axis, Math.sign(Math.round(1e6 * (heading[at] ?? 0))));
  }

  /** A blended move is too short for the card's own ramp. */
  get stopsDead(): boolean {
    return this.queueOn !== undefined && this.held.length > 0;
  }

  /** The line that is running, and the distance along the path so far. */
  get progress(): { line: number; distance: number } | undefined {
    const [running] = this.held;
    if (!running) return undefined;
    const { move, begins, fraction } = running;
    return { line: move.segment.line, distance: begins + fraction * move.piece.length };
  }

  /** Goes on until the path next comes to rest. Once `pauses` holds, that is as soon as the ramps allow. */
  *advance(pauses: () => boolean = () => false): Steps {
    const brakes = (): boolean => this.stopping || pauses();
    this.stretch = this.cursor.blends ? this.blend(brakes) : this.single(brakes);
    // Not `yield*`: when the job is stopped, `brake` takes the same steps further.
    while (!this.stretch.next().done) yield;
    this.stretch = undefined;
  }

  /** Comes to rest on the path. Where it cannot, it returns early, and the card's own stop follows. */
  *brake(): Steps {
    this.stopping = true;
    try {
      while (this.stretch?.next().done === false && this.card.clock.now() < this.dueAt + BRAKE_GRACE_MS)
        yield;
    } catch (thrown) {
      const { queueOn } = this;
      const { code, message, cause } = MotionError.from(thrown);
      // A queue that cannot be fed stops dead. A single move still has the card's own ramp.
      const fault =
        thrown instanceof Fault ? thrown : queueOn && new Fault(queueOn, code, message, "immediate", cause);
      if (!fault || (fault.stop === "ramp" && this.frame.axes.some(({ moving }) => moving))) return;
      // The first step is taken inside the stop, which must not fail.
      yield;
      throw fault;
    }
  }

  /** Notes the unrounded end, and makes sure that every axis is on it. */
  *arrive(): Steps {
    for (const { axis, at, factor } of this.frame.places)
      axis.counters.aimAt((this.plan.end[at] ?? 0) * factor);
    yield* this.confirm(this.frame.places);
  }

  cleanUp(): void {
    this.queueOn?.port.set_continuous_move(0);
    this.queueOn = undefined;
  }

  private *single(brakes: () => boolean): Steps {
    const begins = this.cursor.distance;
    const move = this.cursor.whole();
    if (!move) return;
    const follower = this.launch(move, begins, true);
    const pulsing = ({ axis }: Place): boolean => axis.moving && axis.motion !== MOTION.waitsForInPosition;
    let cutShort = false;
    while (move.places.some(pulsing)) {
      follower.see(this.sight(move));
      if (!cutShort && brakes()) cutShort = this.rampDown(follower);
      yield;
    }
    yield* together(move.places.map(({ axis }) => untilAtRest(axis)));
    if (cutShort) {
      follower.see(this.sight(move));
      this.cursor.stoppedIn(move, follower.fraction, this.seen.slice());
    }
    yield* this.confirm(move.places);
  }

  /** Gives false where the move's own ramp ends it as soon. The speed comes from the plan and the counters. */
  private rampDown({ move, fraction }: Follower): boolean {
    const { places, shape, startRate, rate, accelSeconds, decel } = move;
    // A card that shows busy late could take the stop before the move.
    if (places.every(({ axis }) => axis.motion === MOTION.stopped)) return false;
    const accel = (rate - startRate) / accelSeconds;
    const gained = accelSeconds > 0 ? reach(startRate, accel, fraction * shape.length + 2) : rate;
    const speed = Math.min(rate, gained * (move.letter === "s" ? S_CURVE_LEAD : 1));
    const seconds = (speed - startRate) / decel;
    const needed = ((speed + startRate) / 2) * seconds + speed / 1000 + 2;
    if (needed >= (1 - fraction) * shape.length) return false;
    for (const { axis } of places) axis.port.sd_stop(seconds);
    this.dueAt = this.card.clock.now() + 1000 * seconds;
    return true;
  }

  private *blend(brakes: () => boolean): Steps {
    const { cursor } = this;
    const places = this.frame.placesIn(cursor.segment?.blendMask ?? 0);
    const [lead] = places.map(({ axis }) => axis);
    if (!lead) return;
    this.openQueue(lead);
    let braking = false;
    do {
      braking ||= brakes();
      this.follow(lead, places);
      while (this.held.length < MOVE_QUEUE_DEPTH && (this.atSpeed || this.held.length === 0)) {
        const begins = cursor.distance;
        const move = cursor.next(places, braking);
        if (move) this.feed(lead, move, begins);
        this.atSpeed = cursor.speed > 0;
        if (!this.atSpeed) break;
      }
      if (this.held.length > 0) yield;
    } while (this.held.length > 0 && (this.atSpeed || this.isPulsing(lead)));
    for (const { axis, at } of places)
      axis.course = { ...axis.course, endsAt: axis.scale.wrap(cursor.pulses[at] ?? 0) };
    yield* together(places.map(({ axis }) => untilAtRest(axis)));
    this.cleanUp();
    yield* this.confirm(places);
  }

  private openQueue(lead: Axis): void {
    const held = lead.port.get_continuous_buffer_status();
    if (held !== 0) {
      const sentence = `the card's move queue reports ${held} at rest, not 0, so it cannot be fed. Turn blending off in card "${this.card.settings.name}".`;
      throw lead.error("NOT_SUPPORTED", sentence);
    }
    this.queueOn = lead;
    lead.port.set_continuous_move(1);
  }

  private isPulsing(lead: Axis): boolean {
    return lead.motion !== MOTION.waitsForInPosition && lead.port.get_continuous_buffer_status() > 0;
  }

  /** Drops the moves that the card is through with, and watches the running one. */
  private follow(lead: Axis, places: readonly Place[]): void {
    if (this.held.length === 0) return;
    const count = lead.port.get_continuous_buffer_status();
    if (count === 0 && this.atSpeed) throw this.stoppedEarly(lead, places);
    this.held.splice(0, this.held.length - Math.max(1, count));
    const [running] = this.held;
    if (!running) return;
    const sighting = this.sight(running.move);
    // A reading across the change of move may belong to either.
    if (!running.move.shape.arc || lead.port.get_continuous_buffer_status() === count) running.see(sighting);
  }

  private feed(lead: Axis, move: CardMove, begins: number): void {
    if (this.held.length === 0) return void this.launch(move, begins, false);
    try {
      move.send();
    } catch (error) {
      throw this.cause(move.places) ?? error;
    }
    // Alone in the queue, it came too late and has started from rest at full speed.
    if (lead.port.get_continuous_buffer_status() < 2) throw this.stoppedEarly(lead, move.places);
    this.held.push(new Follower(move, begins, this.card.clock.now()));
    this.dueAt = Math.max(this.dueAt, this.card.clock.now()) + move.time;
  }

  private launch(move: CardMove, begins: number, alone: boolean): Follower {
    for (const { axis } of move.places) axis.fixSpeedRange(false);
    Axis.launch(
      move.places.map((place) => [place.axis, move.course(place, alone)]),
      () => move.send(),
    );
    const now = this.card.clock.now();
    const follower = new Follower(move, begins, now);
    this.held = [follower];
    this.dueAt = now + move.time;
    return follower;
  }

  private cause(places: readonly Place[]): Fault | undefined {
    return places.map(({ axis }) => faultAtRest(axis)).find((fault) => fault !== undefined);
  }

  private stoppedEarly(lead: Axis, places: readonly Place[]): Fault {
    const { name, segmentTime } = this.card.settings;
    const sentence =
      "the card's move queue ran empty at speed, because the computer was too busy to feed it. " +
      `Raise segmentTime from ${segmentTime} ms in card "${name}", or turn blending off. Then reset the axis.`;
    // A signal that stopped the card may have come after this scan's reading.
    for (const { axis } of places) axis.poll();
    return this.cause(places) ?? new Fault(lead, "PATH_ERROR", sentence, "immediate");
  }

  private sight({ places, shape }: CardMove): Sighting {
    // A second reading tells how sharp it is, which matters only on an arc.
    if (shape.arc) this.read(places);
    const blur = this.read(places);
    return { pulses: this.seen, time: this.card.clock.now(), blur };
  }

  /** Gives the pulses since the last reading. */
  private read(places: readonly Place[]): number {
    let moved = 0;
    for (const { axis, at } of places) {
      const last = this.seen[at] ?? 0;
      const gained = axis.scale.between(last, axis.counters.command());
      this.seen[at] = last + gained;
      moved += Math.abs(gained);
    }
    return moved;
  }

  private *confirm(places: readonly Place[]): Steps {
    const { pulses } = this.cursor;
    this.held = [];
    for (const { at } of places) this.seen[at] = pulses[at] ?? 0;
    yield* together(places.map(({ axis, at }) => confirmArrival(axis, axis.scale.wrap(pulses[at] ?? 0))));
  }
}
