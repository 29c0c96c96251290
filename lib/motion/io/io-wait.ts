import { conditionText } from "../../contract/condition";
import { MotionError } from "../../contract/errors";
import { phrase, type Phrase } from "../../contract/phrase";
import type { IoRequest } from "../../contract/requests/named-io";
import type { Card } from "../core/card";

/** The clocks of one wait for a condition. They count only the time between steps that no pause has cut. */
export class IoWait {
  private lastStepAt: number | undefined;
  private unmetFor = 0;
  /** Undefined while the condition does not hold. */
  private metFor: number | undefined;

  constructor(
    private readonly card: Card,
    private readonly request: IoRequest,
  ) {}

  /** Call it in each scan. The time-out does not count the time in which the condition holds. */
  step(): "waiting" | "done" | "timed out" {
    const { until = [], timeout = Infinity, settle = 0 } = this.request;
    const now = this.card.clock.now();
    const elapsed = now - (this.lastStepAt ?? now);
    this.lastStepAt = now;
    if (this.card.machine.conditions.holds(until)) {
      this.metFor = this.metFor === undefined ? 0 : this.metFor + elapsed;
      return this.metFor >= settle ? "done" : "waiting";
    }
    this.metFor = undefined;
    this.unmetFor += elapsed;
    return this.unmetFor >= timeout ? "timed out" : "waiting";
  }

  pause(): void {
    this.lastStepAt = undefined;
  }

  restart(): void {
    this.pause();
    this.unmetFor = 0;
    this.metFor = undefined;
  }

  timeoutError(): MotionError {
    const { conditions } = this.card.machine;
    const { until = [], timeout = 0, alarm } = this.request;
    const unmet = conditions.unmet(until);
    let problem: Phrase = phrase("io.waitTimedOut", { condition: conditionText(unmet), timeout });
    if (alarm !== undefined) problem = phrase("interlock.withText", { text: alarm, problem });
    return new MotionError("TIMEOUT", conditions.explain(problem, unmet));
  }

  /** Holds the cycle. The resume gives the wait its whole time again. */
  raiseAlarm(): void {
    this.card.machine.holdWithAlarm("TIMEOUT", phrase("common.foreign", { text: this.request.alarm ?? "" }));
    this.restart();
  }
}
