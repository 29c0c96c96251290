// Auto compare: the card fires by itself, at an interval or from a table, and we keep count.
import { phrase } from "../../contract/phrase";
import type { AutoRequest, PulseShape } from "../../contract/requests/compare";
import { AUTO_COMPARE, compareHardwareOf, DIRECTION, TRIGGER_WIDTH_STEP_US } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { unplannedMove } from "../axis/current-move";
import type { SpeedCap } from "../axis/speed-caps";
import type { Card } from "../core/card";
import { PulseCount } from "../io/pulse-count";
import { CompareEncoder } from "./compare-encoder";
import {
  directionOf,
  hasReached,
  intervalPoints,
  listPoints,
  requireAhead,
  type ComparePoints,
} from "./positions";
import { CompareRun } from "./run";

/** Half of the shortest period. */
const DEFAULT_WIDTH_US = 1e6 / AUTO_COMPARE.topRate / 2;

function widthSteps({ widthUs = DEFAULT_WIDTH_US }: PulseShape): number {
  return Math.max(AUTO_COMPARE.leastWidth, Math.round(widthUs / TRIGGER_WIDTH_STEP_US));
}

function shapePulse({ library, cardNo }: Card, channel: number, shape: PulseShape): void {
  library.set_auto_compare_trigger(cardNo, channel, Number(shape.level === "low"), widthSteps(shape));
}

/** Returns the pulse's length in ms. The library sends it as a run of one pulse, which ends the channel's run. */
export function forcePulse(card: Card, channel: number, shape: PulseShape): number {
  shapePulse(card, channel, shape);
  card.library.force_trigger_output(card.cardNo, channel);
  return (widthSteps(shape) * TRIGGER_WIDTH_STEP_US) / 1000;
}

export function switchChannelOff({ library, cardNo }: Card, channel: number): void {
  library.start_auto_compare(cardNo, channel, 0);
}

export function requireChannel(card: Card, channel: number): void {
  const { name } = card.model;
  const { channels } = compareHardwareOf(name);
  if (channel < channels) return;
  const text = phrase("compare.noSuchChannel", { model: name, channel, last: channels - 1 });
  throw card.error("NOT_SUPPORTED", text);
}

function choosesSource({ model, library }: Card): boolean {
  return compareHardwareOf(model.name).choosesSource && library.has("set_auto_compare_source");
}

function requireWatchable(card: Card, axis: Axis, channel: number): void {
  const { index } = axis.settings;
  const { name } = card.model;
  const { sourceAxes } = compareHardwareOf(name);
  requireChannel(card, channel);
  if (index >= sourceAxes) {
    const text = phrase("compare.axisNotSupported", { model: name, last: sourceAxes - 1, index });
    throw axis.error("NOT_SUPPORTED", text);
  }
  if (channel !== index && !choosesSource(card)) {
    throw axis.error("NOT_SUPPORTED", phrase("compare.channelFixedToAxis", { model: name, index }));
  }
}

export class AutoCompare extends CompareRun {
  private readonly encoder: CompareEncoder;
  private readonly points: ComparePoints;
  private readonly speedCap: SpeedCap;
  private pulses: PulseCount | undefined;
  private passed = 0;
  /** The pulses that were sent before a forced pulse restarted the card's count. */
  private earlierPulses = 0;
  /** When a forced pulse is over. */
  private resumesAt: number | undefined;

  constructor(
    card: Card,
    axis: Axis,
    private readonly request: AutoRequest,
    armed: readonly CompareRun[],
  ) {
    const { action, channel } = request;
    super(card, axis, action, action === "table" ? request.positions.length : request.count, channel);
    requireWatchable(card, axis, channel);
    const others = armed.filter(
      (run): run is AutoCompare => run instanceof AutoCompare && run.comparatorId !== this.comparatorId,
    );
    this.encoder = new CompareEncoder(card, axis, channel);
    this.requireOwnCounters(others);
    if (action === "table") this.requireTableFits();
    const count = this.encoder.read();
    this.points =
      action === "table"
        ? listPoints(axis, request.positions, request.direction, count)
        : intervalPoints(axis, request);
    requireAhead(axis, this.points, count);
    this.speedCap = this.computeSpeedCap();
    this.requireSlowEnough();
  }

  arm(others: readonly CompareRun[]): void {
    const { card, axis, encoder, request } = this;
    const { library, cardNo } = card;
    const { channel } = request;
    this.disarm();
    if (choosesSource(card)) library.set_auto_compare_source(cardNo, channel, axis.settings.index);
    const partner = others.find((run): run is AutoCompare => run instanceof AutoCompare && run.axis === axis);
    encoder.load(partner?.encoder);
    this.loadFrom(0);
    axis.speedCaps.add(this.speedCap);
  }

  /** A forced pulse has ended the card's run. The remaining points are loaded again after that pulse. */
  resumeAfter(milliseconds: number): void {
    this.resumesAt = this.card.clock.now() + milliseconds;
  }

  scan(): boolean {
    const { encoder, points, report } = this;
    const { library, cardNo } = this.card;
    if (this.resumesAt !== undefined) return this.card.clock.now() >= this.resumesAt && this.resume();
    encoder.check();
    // Read the pulse count last, so that it includes every point that the status and the position show as passed.
    const on = library.get_auto_compare_status(cardNo, this.request.channel);
    this.passed = on ? this.pointsUpTo(encoder.read() - points.sign * encoder.tolerance) : points.length;
    report.count = this.earlierPulses + (this.pulses?.sent() ?? 0);
    report.missed = Math.max(report.missed, this.passed - report.count);
    return report.count + report.missed >= points.length;
  }

  disarm(): void {
    this.axis.speedCaps.remove(this.speedCap);
    switchChannelOff(this.card, this.request.channel);
  }

  /** Returns true if no point is left. */
  private resume(): boolean {
    const { points, report } = this;
    this.resumesAt = undefined;
    this.earlierPulses = report.count;
    this.passed = Math.max(report.count + report.missed, this.pointsUpTo(this.encoder.read()));
    report.missed = this.passed - report.count;
    switchChannelOff(this.card, this.request.channel);
    if (this.passed < points.length) this.loadFrom(this.passed);
    return this.passed >= points.length;
  }

  private loadFrom(first: number): void {
    const { card, encoder, points, request } = this;
    const { library, cardNo } = card;
    const { channel } = request;
    const count = points.length - first;
    const dir = DIRECTION[directionOf(points.sign * encoder.sign)];
    const at = (index: number): number => encoder.cardValue(points.at(first + index));
    shapePulse(card, channel, request);
    if (request.action === "interval") {
      library.set_auto_compare_function(cardNo, channel, dir, at(0), Math.abs(at(1) - at(0)), count);
    } else {
      const table = Array.from({ length: count }, (_, index) => at(index));
      library.set_auto_compare_table(cardNo, channel, dir, count, table);
    }
    library.start_auto_compare(cardNo, channel, 1);
    this.pulses = new PulseCount(
      count,
      () => library.get_auto_compare_count(cardNo, channel),
      () => this.pointsUpTo(encoder.read()) - first,
    );
  }

  /** The number of points that the axis has reached at this count. */
  private pointsUpTo(count: number): number {
    let reached = this.passed;
    while (hasReached(this.points, reached, count)) reached++;
    return reached;
  }

  /** Loading a counter that another axis's run may be using would make that run fire at wrong positions. */
  private requireOwnCounters(others: readonly AutoCompare[]): void {
    const { axis, encoder } = this;
    const conflicting = others.find(
      (other) => other.axis !== axis && other.encoder.numbers.some((one) => encoder.numbers.includes(one)),
    );
    if (!conflicting) return;
    const text = phrase("compare.counterInUse", {
      channel: this.request.channel,
      otherChannel: conflicting.request.channel,
      otherAxis: conflicting.axis.name,
    });
    throw axis.error("BUSY", text);
  }

  private requireTableFits(): void {
    const { library, cardNo } = this.card;
    const { total } = this.report;
    const capacity = library.get_auto_compare_table_capacity(cardNo, this.request.channel);
    if (total <= capacity) return;
    throw this.axis.error("OUT_OF_RANGE", phrase("compare.tableTooLong", { total, capacity }));
  }

  private computeSpeedCap(): SpeedCap {
    const { request, points } = this;
    const { scale } = this.axis;
    // A pulse must end before the next begins.
    const widthRate = 1e6 / ((widthSteps(request) + 1) * TRIGGER_WIDTH_STEP_US);
    const key = widthRate < AUTO_COMPARE.topRate ? "compare.pulsesOverlap" : "compare.rateTooHigh";
    const gap = scale.pulsesText(points.minGap);
    return {
      rate: Math.floor(Math.min(widthRate, AUTO_COMPARE.topRate) * points.minGap),
      reason: phrase(key, { channel: request.channel, gap, kHz: AUTO_COMPARE.topRate / 1000 }),
    };
  }

  private requireSlowEnough(): void {
    const { axis, speedCap } = this;
    if (!axis.moving) return;
    const { rate, share = 1 } = axis.currentMove;
    // The card holds further moves of a blended path, which may be faster than this one.
    const isBlending = axis.coupling === "chain";
    const planned = isBlending ? unplannedMove(axis).rate : rate * share;
    // While the axis slows down to a new speed, it is still faster than planned.
    const now = axis.activity === "synchronized" ? 0 : axis.motor.readRate();
    axis.speedCaps.check(Math.max(planned, now), [speedCap]);
  }
}
