import type { Outcome, Sender, WhenBusy } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { VelocityRequest } from "../../contract/requests/axis";
import type { Axis } from "../axis/axis";
import { Fault, softLimit } from "../axis/faults";
import { stop } from "../control/stop";
import type { Card } from "../core/card";
import type { JobControl } from "../core/job";
import { ContinuousMove } from "./continuous-move";
import { pulsesToTravelEnd, softLimitAhead } from "./travel-ends";

class VelocityRun extends ContinuousMove {
  readonly whenBusy: WhenBusy;

  constructor(axis: Axis, request: VelocityRequest) {
    super(axis, request);
    this.whenBusy = request.whenBusy ?? "replace";
  }

  override check(): void {
    super.check();
    const { axis } = this;
    const direction = Math.sign(this.request.velocity);
    if (pulsesToTravelEnd(axis, direction) > 0) return;
    const limit = softLimitAhead(axis, direction);
    if (Number.isFinite(limit)) {
      throw axis.error("SOFT_LIMIT", phrase("axis.atSoftLimit", { limit: axis.scale.text(limit) }));
    }
    throw axis.error("OUT_OF_RANGE", phrase("axis.atCounterEnd"));
  }

  protected supervise(control: JobControl, atSpeed: boolean): boolean {
    if (atSpeed) control.reportDone();
    return true;
  }

  /** The command has reported done already, so only a fault can tell the flow that the axis has stopped. */
  protected onTravelEnd(direction: number): void {
    const { axis } = this;
    if (Number.isFinite(softLimitAhead(axis, direction))) throw softLimit(axis, direction > 0, "ramp");
    const text = phrase("axis.stoppedAtCounterEnd", { position: axis.scale.text(axis.position()) });
    throw new Fault(axis, "OUT_OF_RANGE", text);
  }
}

/** Done when the axis is at speed. The run continues, and still belongs to the sender. */
export function velocity(card: Card, request: VelocityRequest, sender: Sender): Promise<Outcome> {
  const axis = card.axis(request.axis);
  if (request.velocity === 0) return stop(card, { axis: [request.axis], mode: "ramp" }, sender);
  return card.run(new VelocityRun(axis, request), sender);
}
