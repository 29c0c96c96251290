import type { Outcome, Sender, WhenBusy } from "../../contract/outcome";
import type { VelocityRequest } from "../../contract/requests/axis";
import type { Axis } from "../axis/axis";
import { Fault, softLimit } from "../axis/faults";
import { stop } from "../control/stop";
import type { Card } from "../core/card";
import type { Control } from "../core/job";
import { Run } from "./run";
import { roomAhead, softLimitAhead } from "./travel-ends";

const COUNTER_REMEDY = "set its position nearer to 0, or give it a ring length if it turns for ever";

class VelocityRun extends Run {
  readonly whenBusy: WhenBusy;

  constructor(axis: Axis, request: VelocityRequest) {
    super(axis, request);
    this.whenBusy = request.whenBusy ?? "replace";
  }

  override check(): void {
    super.check();
    const { axis } = this;
    const heading = Math.sign(this.request.velocity);
    if (roomAhead(axis, heading) > 0) return;
    const limit = softLimitAhead(axis, heading);
    if (Number.isFinite(limit)) {
      const sentence = `has reached the soft limit of ${axis.scale.text(limit)}. Run it the other way.`;
      throw axis.error("SOFT_LIMIT", sentence);
    }
    const sentence = `is at the end of the card's counter. Run it the other way, or ${COUNTER_REMEDY}.`;
    throw axis.error("OUT_OF_RANGE", sentence);
  }

  protected supervise(control: Control, atSpeed: boolean): boolean {
    if (atSpeed) control.reportDone();
    return true;
  }

  /** The flow was told that the axis runs on. Only a fault can tell it otherwise now. */
  protected ranOut(heading: number): void {
    const { axis } = this;
    if (Number.isFinite(softLimitAhead(axis, heading))) throw softLimit(axis, heading > 0, "ramp");
    const sentence = `was stopped at ${axis.scale.text(axis.position())}, before the card's counter wraps. Reset the axis, then ${COUNTER_REMEDY}.`;
    throw new Fault(axis, "OUT_OF_RANGE", sentence);
  }
}

/** Done at speed. The run goes on, and stays the sender's. */
export function velocity(card: Card, request: VelocityRequest, sender: Sender): Promise<Outcome> {
  const axis = card.axis(request.axis);
  if (request.velocity === 0) return stop(card, { axis: [request.axis], mode: "ramp" }, sender);
  return card.run(new VelocityRun(axis, request), sender);
}
