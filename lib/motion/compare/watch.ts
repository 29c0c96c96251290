// The general comparator: waits for one condition on a counter, and may stop the axis there.
import { phrase } from "../../contract/phrase";
import type { WatchRequest } from "../../contract/requests/compare";
import { COMPARE_ACTION, COMPARE_METHOD, COMPARE_SOURCE, STOP_CAUSE } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { requireInCounterRange } from "../axis/checks";
import type { Card } from "../core/card";
import { WatchedCounter } from "./counter";
import { CompareRun } from "./run";

export function switchWatchOff({ chip }: Axis): void {
  chip.set_general_comparator(COMPARE_SOURCE.command, COMPARE_METHOD.off, COMPARE_ACTION.event, 0);
}

export class PositionWatch extends CompareRun {
  private readonly counter: WatchedCounter;
  private readonly method: NonNullable<WatchRequest["method"]>;
  private readonly stop: NonNullable<WatchRequest["stop"]>;
  private readonly countsPerUnit: number;
  private readonly point: number;
  private action: keyof typeof COMPARE_ACTION = "event";
  /** The `startCount` of a move that this comparator had already stopped before this run began. */
  private staleStartCount: number | undefined;

  constructor(card: Card, axis: Axis, request: WatchRequest) {
    super(card, axis, "watch", 1);
    const { positions, source = "feedback", method = "equal", stop = "none" } = request;
    const [position] = positions;
    if (position === undefined || positions.length > 1) {
      throw axis.error("INVALID_INPUT", phrase("compare.watchTakesOnePosition", { count: positions.length }));
    }
    const inUnits = source !== "general" || axis.counters.generalInUnits;
    if (inUnits) requireInCounterRange(axis, position);
    this.countsPerUnit = inUnits ? axis.settings.pulsesPerUnit : 1;
    this.counter = new WatchedCounter(axis, source);
    this.point = this.counter.cardValue(inUnits ? axis.scale.pulses(position) : position);
    this.method = method;
    this.stop = stop;
  }

  arm(): void {
    const { axis, counter, method } = this;
    if (this.isStopCause()) this.staleStartCount = axis.startCount;
    this.action = this.cardAction();
    axis.chip.set_general_comparator(
      counter.code,
      COMPARE_METHOD[method],
      COMPARE_ACTION[this.action],
      this.point,
    );
  }

  /** Checks the condition on the counter itself, and stops the axis even if the card also does. */
  scan(): boolean {
    const { axis, counter, stop } = this;
    const before = counter.count;
    const countsBacklash = axis.counters.backlash.takeUpPhase === "running";
    if (countsBacklash || (!this.isMet(before, counter.read()) && !this.isStopCause())) {
      if (this.action !== this.cardAction()) this.arm();
      return false;
    }
    if (stop !== "none") this.stopAxis(stop);
    const position = this.point / this.countsPerUnit;
    Object.assign(this.report, { count: 1, position });
    this.card.reportCompare(axis, position);
    return true;
  }

  disarm(): void {
    switchWatchOff(this.axis);
  }

  /** The card's own ramped stop would stop a blended path abruptly, and can go wrong in any interpolation. */
  private cardAction(): keyof typeof COMPARE_ACTION {
    const { stop, axis } = this;
    if (axis.counters.backlash.takeUpPhase === "running") return "event";
    return stop === "none" || (stop === "ramp" && axis.coupling !== "alone") ? "event" : stop;
  }

  private isMet(before: number, now: number): boolean {
    const { counter, method, point } = this;
    if (method === "above") return counter.cardValue(now) > point;
    if (method === "below") return counter.cardValue(now) < point;
    const sign = Math.sign(now - before);
    if (sign === 0 || method === (sign > 0 ? "equal-down" : "equal-up")) return false;
    const ahead = counter.cardValue((point - before) * sign) || (counter.turnLength ?? 0);
    return ahead > 0 && ahead <= Math.abs(now - before);
  }

  /** Catches a condition that came and went between two scans. */
  private isStopCause(): boolean {
    const { axis } = this;
    if (this.stop === "none" || axis.startCount === this.staleStartCount) return false;
    return (axis.readStopCauses() & STOP_CAUSE.generalComparator) !== 0;
  }

  /** Features are scanned before jobs run, so the move is aborted before its job sees the axis at rest. */
  private stopAxis(mode: "ramp" | "immediate"): void {
    const { card, axis } = this;
    axis.updateMove({ stoppedByCard: this.action !== "event" });
    card.stop([axis], mode).catch(() => undefined);
    // The stop has read the flag. A later job that has not started its move yet must not see it.
    axis.updateMove({ stoppedByCard: false });
  }
}
