// A simulated user, who trips a simulated card's switch and turns its encoder.
import type { Clock } from "../driver/clock";
import type { SimulatedCard } from "../simulator/simulator";
import type { UserRequest } from "./findings";

const PRESS_MS = 100;
/** Not as far as the home switch. */
const TURN_PULSES = 200;

export function simulateUser(card: SimulatedCard, clock: Clock, { axis, signal }: UserRequest): void {
  if (signal === "encoder") return card.trip(axis, "lost-steps", TURN_PULSES);
  card.trip(axis, signal, true);
  clock.after(PRESS_MS, () => card.trip(axis, signal, false));
}
