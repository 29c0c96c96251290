import { isAll } from "../../contract/axis-keys";
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { StopRequest } from "../../contract/requests/axis";
import type { Axis } from "../axis/axis";
import { Fault } from "../axis/faults";
import type { Card } from "../core/card";
import { outcomeOf } from "../core/task";

/** Puts the enabled axes in error-stop, after an emergency stop that a flow gave. */
export function markEmergencyStop(card: Card, axes: readonly Axis[]): void {
  for (const axis of axes.filter(({ enabled }) => enabled)) {
    const fault = new Fault(axis, "EMERGENCY_STOP", phrase("axis.emergencyStopByFlow"));
    card.cardOf(axis).scheduler.enterErrorStop(fault);
  }
}

/** Done when the axes are at rest. An unknown name in the list is refused only after the other axes were stopped. */
export async function stop(
  card: Card,
  { axis, mode }: StopRequest,
  { ticket }: Partial<Sender>,
): Promise<Outcome> {
  const axes = card.selectInMachine(axis.filter((key) => card.knows(key)));
  if (ticket !== undefined && axis.some((key) => isAll(key.trim()))) card.machine.endManualWaits(ticket);
  const began = card.clock.now();
  const cards = [...new Set([card, ...axes.map((one) => card.cardOf(one))])];
  const atRest = Promise.all(
    cards.map((member) =>
      member.stop(
        axes.filter((one) => member.axes.includes(one)),
        mode,
        "stopped",
        ticket,
      ),
    ),
  );
  if (mode === "emergency") markEmergencyStop(card, axes);
  await atRest;
  card.selectInMachine(axis);
  return outcomeOf("done", axes, card.clock.now() - began);
}
