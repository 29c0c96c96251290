import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { StopRequest } from "../../contract/requests/axis";
import { Fault } from "../axis/faults";
import type { Card } from "../core/card";
import { outcomeOf } from "../core/task";

/**
 * Done when the axes are at rest. An emergency stop also puts the enabled axes in error-stop. An unknown name in
 * the list is refused only after the other axes were stopped.
 */
export async function stop(
  card: Card,
  { axis, mode }: StopRequest,
  { ticket }: Partial<Sender>,
): Promise<Outcome> {
  const axes = card.select(axis.filter((key) => card.knows(key)));
  const began = card.clock.now();
  const atRest = card.stop(axes, mode, "stopped", ticket);
  if (mode === "emergency") {
    for (const stopped of axes.filter(({ enabled }) => enabled)) {
      card.scheduler.enterErrorStop(new Fault(stopped, "EMERGENCY_STOP", phrase("axis.emergencyStopByFlow")));
    }
  }
  await atRest;
  card.select(axis);
  return outcomeOf("done", axes, card.clock.now() - began);
}
