// The trigger comparator: it holds a few positions, and each scan tops it up from a list of any length.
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
import type { Publisher } from "../events/publish";
import { WatchedCounter } from "./counter";
import { hasReached, listMarks, requireAhead, type Marks } from "./positions";
import { Run } from "./run";

const MOST_MISSED_LISTED = 1000;

export class TriggerList extends Run {
  private readonly counter: WatchedCounter;
  private readonly marks: Marks;
  private readonly signal: keyof typeof TRIGGER_TYPE;
  /** The card holds the marks from `first` up to, but without, `end`. */
  private first = 0;
  private end = 0;
  /** The marks before this one have fired or were missed. */
  private reported = 0;

  constructor(
    card: Card,
    axis: Axis,
    request: TriggerRequest,
    private readonly publisher: Publisher,
  ) {
    super(card, axis, "trigger", request.positions.length);
    const { positions, direction, source = "feedback", signal = "pulse" } = request;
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
    this.marks = listMarks(axis, positions, direction, this.counter.count);
    // On the move, the first positions may pass while the list is on its way: those are reported as missed.
    if (!axis.moving) requireAhead(axis, this.marks, this.counter.count);
    this.requireWithinTurn();
  }

  arm(): void {
    const { chip } = this.axis;
    this.disarm();
    if (this.card.library.has("set_trigger_type")) chip.set_trigger_type(TRIGGER_TYPE[this.signal]);
    this.scan();
  }

  scan(): boolean {
    const { axis, marks, report } = this;
    if (axis.counters.backlash.takeUpPhase === "running") {
      if (this.end > this.first) this.disarm();
      this.first = this.end = this.reported;
      return false;
    }
    // In this order, a mark that the counter has left behind and the card still holds can never fire.
    const count = this.counter.read();
    const held = TRIGGER_QUEUE_DEPTH - axis.chip.get_trigger_available_buffer();
    this.first = Math.max(this.first, this.end - held);
    // The card fires when the counter comes onto a mark, but holds that mark until the counter leaves it.
    const standsOnMark = this.first < Math.min(this.end, marks.length) && count === marks.at(this.first);
    const firedFrom = this.reported;
    const firedTo = Math.min(Math.max(firedFrom, this.first + Number(standsOnMark)), marks.length);
    report.count += firedTo - firedFrom;
    this.reported = firedTo;
    if (hasReached(marks, firedTo, count)) this.skipTo(count);
    if (this.reported < marks.length) this.feed();
    for (let place = firedFrom; place < firedTo; place++) {
      this.publisher.publish({ event: "compare", axis, position: axis.scale.units(marks.at(place)) });
    }
    return this.reported >= marks.length;
  }

  disarm(): void {
    this.axis.chip.disable_trigger_comparator();
  }

  /** A mark that was loaded too late would block all those behind it. */
  private skipTo(count: number): void {
    const { axis, marks, report } = this;
    for (; hasReached(marks, this.reported, count); this.reported++) {
      if (report.missed++ < MOST_MISSED_LISTED)
        report.missedPositions.push(axis.scale.units(marks.at(this.reported)));
    }
    this.first = this.end = this.reported;
  }

  private feed(): void {
    const { counter, marks } = this;
    const { chip } = this.axis;
    if (this.end === this.first) {
      // While the old position's condition is true, the chip would drop the new position from its queue.
      this.disarm();
      const method = COMPARE_METHOD[marks.heading > 0 ? "equal-up" : "equal-down"];
      chip.enable_trigger_comparator(counter.code, method, this.nextPosition());
    }
    for (let room = chip.get_trigger_available_buffer(); room > 0 && this.end <= marks.length; room--) {
      chip.add_trigger_comparator(this.nextPosition());
    }
  }

  /** The card keeps its last position and may fire there again, so the list ends with one that is out of reach. */
  private nextPosition(): number {
    const { counter, marks } = this;
    const place = this.end++;
    if (place < marks.length) return counter.shown(marks.at(place));
    return marks.heading > 0 ? COUNTER.min : COUNTER.max;
  }

  /** On a ring, a mark that is more than a turn ahead would fire a turn early. */
  private requireWithinTurn(): void {
    const { axis, marks } = this;
    const { ring, count } = this.counter;
    for (let place = 0; ring !== undefined && place < marks.length; place++) {
      if ((marks.at(place) - (place > 0 ? marks.at(place - 1) : count)) * marks.heading <= ring) continue;
      const position = axis.scale.text(axis.scale.units(marks.at(place)));
      throw axis.error("OUT_OF_RANGE", phrase("compare.moreThanOneTurn", { position }));
    }
  }
}
