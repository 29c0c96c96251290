// Auto compare: the card fires by itself, at an interval or from a table, and we keep count.
import { AUTO_COMPARE, DIRECTION, TRIGGER_WIDTH_STEP_US } from "../../driver/values";
import type { Axis, Ceiling } from "../axis/axis";
import type { Card } from "../card";
import { directionOf, hasReached, intervalMarks, listMarks, requireAhead } from "./positions";
import type { Direction, Interval, Marks } from "./positions";
import { Run } from "./run";

export interface PulseShape {
  /** The output's level during a pulse. */
  level?: "high" | "low";
  widthUs?: number;
}

export type AutoRequest = PulseShape & { channel: number } & (
    ({ action: "interval" } & Interval) | { action: "table"; positions: number[]; direction?: Direction }
  );

/** Half of the shortest period. */
const USUAL_WIDTH_US = 1e6 / AUTO_COMPARE.topRate / 2;

function widthSteps({ widthUs = USUAL_WIDTH_US }: PulseShape): number {
  return Math.max(1, Math.round(widthUs / TRIGGER_WIDTH_STEP_US));
}

export function shapePulse({ library, settings }: Card, channel: number, shape: PulseShape): void {
  library.set_auto_compare_trigger(
    settings.cardNo,
    channel,
    Number(shape.level === "low"),
    widthSteps(shape),
  );
}

export function switchChannelOff({ library, settings }: Card, channel: number): void {
  library.start_auto_compare(settings.cardNo, channel, 0);
}

function requireWatchable(axis: Axis): void {
  const { index, feedback } = axis.settings;
  if (index >= AUTO_COMPARE.sourceAxes) {
    const sentence = `auto compare watches only axes 0 to ${AUTO_COMPARE.sourceAxes - 1}, and this is axis ${index}. Choose another axis, or the trigger comparator.`;
    throw axis.error("NOT_SUPPORTED", sentence);
  }
  if (feedback !== "encoder") {
    const sentence =
      "auto compare counts an encoder, and this axis has none. Fit one, or use the trigger comparator.";
    throw axis.error("NOT_SUPPORTED", sentence);
  }
}

export class AutoCompare extends Run {
  private readonly marks: Marks;
  private readonly ceiling: Ceiling;
  /** The compare encoder less the axis's position. They part by whole turns on a ring. */
  private offset = 0;
  private passed = 0;

  constructor(
    card: Card,
    axis: Axis,
    private readonly request: AutoRequest,
  ) {
    const { action, channel } = request;
    super(card, axis, action, action === "table" ? request.positions.length : request.count, channel);
    requireWatchable(axis);
    if (action === "table") this.requireRoom();
    const count = axis.counters.position();
    this.marks =
      action === "table"
        ? listMarks(axis, request.positions, request.direction, count)
        : intervalMarks(axis, request);
    requireAhead(axis, this.marks, count);
    this.ceiling = this.findCeiling();
    this.requireSlowEnough();
  }

  arm(others: readonly Run[]): void {
    const { card, axis, marks, request } = this;
    const { library } = card;
    const { cardNo } = card.settings;
    const { channel } = request;
    const { index } = axis.settings;
    this.disarm();
    // A library without the call has each channel on the axis of its number.
    if (channel !== index || library.has("set_auto_compare_source"))
      library.set_auto_compare_source(cardNo, channel, index);
    // Both channels share an axis's compare encoder, and loading it under the other one would lose counts.
    if (others.some((other) => other instanceof AutoCompare && other.axis === axis)) {
      const { ring } = axis.scale;
      const apart = library.get_auto_compare_encoder(cardNo, index) - axis.counters.position();
      this.offset = ring === undefined ? 0 : Math.round(apart / ring) * ring;
    } else library.set_auto_compare_encoder(cardNo, index, axis.counters.position());
    shapePulse(card, channel, request);
    const dir = DIRECTION[directionOf(marks.heading)];
    const at = (place: number): number => marks.at(place) + this.offset;
    if (request.action === "interval") {
      library.set_auto_compare_function(cardNo, channel, dir, at(0), Math.abs(at(1) - at(0)), marks.length);
    } else {
      const table = Array.from({ length: marks.length }, (_, place) => at(place));
      library.set_auto_compare_table(cardNo, channel, dir, table.length, table);
    }
    library.start_auto_compare(cardNo, channel, 1);
    axis.ceilings.add(this.ceiling);
  }

  scan(): boolean {
    const { axis, marks, report } = this;
    const { library, settings } = this.card;
    const { channel } = this.request;
    // The count is read last, so it holds every pulse that the two readings before it imply.
    const on = library.get_auto_compare_status(settings.cardNo, channel);
    const count = library.get_auto_compare_encoder(settings.cardNo, axis.settings.index) - this.offset;
    report.count = library.get_auto_compare_count(settings.cardNo, channel);
    while (hasReached(marks, this.passed, count)) this.passed++;
    if (!on) this.passed = marks.length;
    report.missed = Math.max(report.missed, this.passed - report.count);
    return report.count + report.missed >= marks.length;
  }

  disarm(): void {
    this.axis.ceilings.delete(this.ceiling);
    switchChannelOff(this.card, this.request.channel);
  }

  private requireRoom(): void {
    const { library, settings } = this.card;
    const { total } = this.report;
    const capacity = library.get_auto_compare_table_capacity(settings.cardNo, this.request.channel);
    if (total <= capacity) return;
    const sentence = `the table has ${total} positions, and the card holds ${capacity}. Split it, or use an interval or the trigger comparator.`;
    throw this.axis.error("OUT_OF_RANGE", sentence);
  }

  private findCeiling(): Ceiling {
    const { request, marks } = this;
    const { scale } = this.axis;
    // A pulse must end before the next begins.
    const widthRate = 1e6 / ((widthSteps(request) + 1) * TRIGGER_WIDTH_STEP_US);
    const [hertz, problem, remedy] =
      widthRate < AUTO_COMPARE.topRate
        ? [widthRate, "run into each other", "a narrower pulse"]
        : [AUTO_COMPARE.topRate, `pass ${AUTO_COMPARE.topRate / 1000} kHz`, "a wider spacing"];
    return {
      rate: Math.floor(hertz * marks.leastGap),
      reason: `the triggers on channel ${request.channel}, ${scale.text(scale.units(marks.leastGap))} apart, would ${problem}. Choose a lower speed or ${remedy}, or cancel the triggers.`,
    };
  }

  private requireSlowEnough(): void {
    const { axis, card, ceiling } = this;
    if (!axis.moving) return;
    const { rate, share = 1 } = axis.course;
    // The card holds further moves of a blended path, which may be faster than this one.
    const isBlending = card.scheduler.jobOn(axis)?.stopsDead;
    const planned = isBlending ? axis.unknownCourse().rate : rate * share;
    // While it slows down to a new speed, it is still faster than planned.
    const now = axis.activity === "synchronized" ? 0 : axis.port.get_current_speed();
    axis.requireUnderCeilings(Math.max(planned, now), [ceiling]);
  }
}
