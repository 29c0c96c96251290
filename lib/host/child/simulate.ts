// The machine's side of a simulated card, in a flow's units.
import { messageOf } from "../../driver/errors";
import type { Axis } from "../../motion/axis/axis";
import type { Card } from "../../motion/card";
import { MotionError, required } from "../../motion/errors";
import type { Outcome, Sender } from "../../motion/job";
import { doneAtOnce } from "../../motion/task";
import { SIMULATED_SIGNALS } from "../../simulator/signals";
import type { SimulatedSignal } from "../../simulator/signals";
import type { SimulatedCard } from "../../simulator/simulator";
import type { Station } from "./station";

export interface SimulateRequest {
  signal: SimulatedSignal;
  axis?: string[];
  channel?: number;
  slave?: number;
  value: number | boolean | null;
}

export function simulatedCardOf({ card, slot }: Station): SimulatedCard {
  if (slot.simulated) return slot.simulated;
  throw card.error(
    "NOT_SUPPORTED",
    "is a real card, so nothing on it can be simulated. Choose a simulated card.",
  );
}

export function simulate(card: Card, request: SimulateRequest, _sender: Sender, station: Station): Outcome {
  const simulated = simulatedCardOf(station);
  const { signal, value } = request;
  const { takes, addresses } = SIMULATED_SIGNALS[signal];
  const axes = addresses === "axis" ? card.select(required(request.axis, "axis")) : [];
  const valueOn = ({ scale }: Axis): typeof value =>
    takes === "length" && typeof value === "number" ? scale.pulses(value) : value;
  try {
    if (addresses !== "axis") {
      simulated.trip(addresses === "card" ? 0 : required(request[addresses], addresses), signal, value);
    }
    for (const axis of axes) simulated.trip(axis.settings.index, signal, valueOn(axis));
  } catch (error) {
    throw new MotionError("INVALID_INPUT", `Card "${card.settings.name}": ${messageOf(error)}`);
  }
  // Whatever follows in the flow finds the signal seen.
  card.scan();
  return doneAtOnce(axes);
}
