// The trigger comparator holds only a few positions, so each scan refills it from a list of any length.
import { phrase } from "../../contract/phrase";
import type { TriggerRequest } from "../../contract/requests/compare";
import {
  COMPARE_METHOD,
  compareHardwareOf,
  COUNTER,
  TRIGGER_QUEUE_DEPTH,
  TRIGGER_TYPE,
} from "../../driver/values";
import type { Axis } from "../axis/axis";
import type { Card } from "../core/card";
import { WatchedCounter } from "./counter";
import type { PositionList } from "./position-list";
import { hasReached, listPoints, requireAhead, type ComparePoints } from "./positions";
import { CompareRun } from "./run";

const MAX_MISSED_LISTED = 1000;

export class TriggerList extends CompareRun {
  private readonly counter: WatchedCounter;
  private readonly points: ComparePoints;
  private readonly signal: keyof typeof TRIGGER_TYPE;
  /** The card holds the points from `first` up to, but not including, `end`. */
  private first = 0;
  private end = 0;
  /** The points before this index have fired or were missed. */
  private reported = 0;

  constructor(card: Card, axis: Axis, request: TriggerRequest, positions: readonly number[] | PositionList) {
    super(card, axis, "trigger", positions.length);
    const { direction, source = "feedback", signal = "pulse" } = request;
    const { triggerAxes } = compareHardwareOf(card.model.name);
    if (!triggerAxes.includes(axis.settings.index)) {
      const text = phrase("compare.noTriggerComparator", {
        model: card.model.name,
        axes: triggerAxes.join(", "),
        index: axis.settings.index,
      });
      throw axis.error("NOT_SUPPORTED", text);
    }
    if (source !== "command" && source !== "feedback") {
      throw axis.error("NOT_SUPPORTED", phrase("compare.sourceNotSupported", { source }));
    }
    if (signal === "level" && !card.library.has("set_trigger_type")) {
      throw axis.error("NOT_SUPPORTED", phrase("compare.levelNotSupported"));
    }
    this.signal = signal;
    this.counter = new WatchedCounter(axis, source);
    this.points = listPoints(axis, positions, direction, this.counter.count);
    // During a move, the first positions may pass before the list arrives. Those are reported as missed.
    if (!axis.moving) requireAhead(axis, this.points, this.counter.count);
    this.requireWithinTurn();
  }

  arm(): void {
    const { chip } = this.axis;
    this.disarm();
    if (this.card.library.has("set_trigger_type")) chip.set_trigger_type(TRIGGER_TYPE[this.signal]);
    this.scan();
  }

  scan(): boolean {
    const { axis, points, report } = this;
    if (axis.counters.backlash.takeUpPhase === "running") {
      if (this.end > this.first) this.disarm();
      this.first = this.end = this.reported;
      return false;
    }
    // Read the counter before the queue. Then a point that is passed but still queued is certain to be missed.
    const count = this.counter.read();
    const held = TRIGGER_QUEUE_DEPTH - axis.chip.get_trigger_available_buffer();
    this.first = Math.max(this.first, this.end - held);
    // The card fires when the counter reaches a point, but keeps that point queued until the counter leaves it.
    const isOnPoint = this.first < Math.min(this.end, points.length) && count === points.at(this.first);
    const firedFrom = this.reported;
    const firedTo = Math.min(Math.max(firedFrom, this.first + Number(isOnPoint)), points.length);
    report.count += firedTo - firedFrom;
    this.reported = firedTo;
    if (hasReached(points, firedTo, count)) this.skipTo(count);
    if (this.reported < points.length) this.feed();
    for (let index = firedFrom; index < firedTo; index++) {
      this.card.reportCompare(axis, axis.scale.units(points.at(index)));
    }
    return this.reported >= points.length;
  }

  disarm(): void {
    this.axis.chip.disable_trigger_comparator();
  }

  /** A point that was loaded too late would block all the points after it. */
  private skipTo(count: number): void {
    const { axis, points, report } = this;
    for (; hasReached(points, this.reported, count); this.reported++) {
      if (report.missed++ < MAX_MISSED_LISTED)
        report.missedPositions.push(axis.scale.units(points.at(this.reported)));
    }
    this.first = this.end = this.reported;
  }

  private feed(): void {
    const { counter, points } = this;
    const { chip } = this.axis;
    if (this.end === this.first) {
      // While the old position's condition is true, the chip would drop the new position from its queue.
      this.disarm();
      const method = COMPARE_METHOD[points.sign > 0 ? "equal-up" : "equal-down"];
      chip.enable_trigger_comparator(counter.code, method, this.nextPosition());
    }
    for (let room = chip.get_trigger_available_buffer(); room > 0 && this.end <= points.length; room--) {
      chip.add_trigger_comparator(this.nextPosition());
    }
  }

  /** The card keeps its last position and may fire there again, so the list ends with one that is out of reach. */
  private nextPosition(): number {
    const { counter, points } = this;
    const index = this.end++;
    if (index < points.length) return counter.cardValue(points.at(index));
    return points.sign > 0 ? COUNTER.min : COUNTER.max;
  }

  /** On a rotary axis, a point that is more than a turn ahead would fire a turn early. */
  private requireWithinTurn(): void {
    const { axis, points } = this;
    const { turnLength, count } = this.counter;
    for (let index = 0; turnLength !== undefined && index < points.length; index++) {
      if ((points.at(index) - (index > 0 ? points.at(index - 1) : count)) * points.sign <= turnLength)
        continue;
      const position = axis.scale.pulsesText(points.at(index));
      throw axis.error("OUT_OF_RANGE", phrase("compare.moreThanOneTurn", { position }));
    }
  }
}
