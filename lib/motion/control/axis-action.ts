import { required } from "../../contract/errors";
import { needsReset } from "../../contract/machine";
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { AxisRequest } from "../../contract/requests/axis";
import { COUNTER, GENERAL_SOURCE } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { requireSpeed } from "../axis/checks";
import type { Card } from "../core/card";
import { doneAtOnce } from "../core/task";
import { NewZero } from "../moves/new-zero";
import { disable, enable, reset } from "./servo";

function changeSpeed(card: Card, axes: readonly Axis[], speed: number): void {
  const jobs = axes.map((axis) => {
    requireSpeed(axis, speed);
    const job = card.scheduler.jobOn(axis);
    if (job?.changeSpeed) return job;
    if (job?.activity)
      throw axis.error("NOT_SUPPORTED", phrase("axis.speedCannotChange", { state: job.activity }));
    throw axis.error("INVALID_INPUT", phrase("axis.noMoveToChange"));
  });
  for (const job of new Set(jobs)) job.changeSpeed?.(speed);
}

/** The general counter is in units where it counts the axis's pulses, and in plain counts otherwise. */
function setCounter(
  axes: readonly Axis[],
  value: number,
  { counter, source = "command" }: AxisRequest,
): void {
  const inUnits = source === "command" || source === "encoder";
  const counts = axes.map((axis) => {
    if (counter === "error" && value !== 0) {
      throw axis.error("OUT_OF_RANGE", phrase("axis.errorCounterOnlyClears", { value }));
    }
    const count = inUnits ? axis.scale.pulses(value) : value;
    if (Number.isInteger(count) && count >= COUNTER.min && count <= COUNTER.max) return { axis, count };
    throw axis.error("OUT_OF_RANGE", phrase("axis.generalCounterRange", { value, max: COUNTER.max }));
  });
  for (const { axis, count } of counts) {
    if (counter === "error") axis.chip.reset_error_counter();
    else axis.counters.setGeneral(GENERAL_SOURCE[source], count);
  }
}

/** A flow with no m114-machine node begins with an enable or a reset, and that must still work after a stop. */
function resetUncontrolledMachine(card: Card, sender: Sender): void {
  const { machine } = card;
  if (machine.controllers > 0 || !needsReset(machine.state) || machine.stoppedSince(sender)) return;
  card.scan();
  if (!machine.emergencyInputIsOn) machine.reset();
}

export function axisAction(card: Card, request: AxisRequest, sender: Sender): Outcome | Promise<Outcome> {
  const axes = card.select(request.axis);
  if (request.action === "enable" || request.action === "reset") resetUncontrolledMachine(card, sender);
  switch (request.action) {
    case "enable":
      return enable(card, axes, sender);
    case "disable":
      return disable(card, axes, sender);
    case "reset":
      return reset(card, axes, sender);
    case "set-position":
      return card.run(new NewZero(axes, required(request.value, "value")), sender);
    case "change-speed":
      changeSpeed(card, axes, required(request.value, "value"));
      return doneAtOnce(axes);
    case "set-counter":
      setCounter(axes, required(request.value, "value"), request);
      return doneAtOnce(axes);
  }
}
