// A simulated card for the doctor, with a simulated user who trips its switch and turns its encoder.
import type { Clock } from "../driver/clock";
import type { Backend } from "../driver/library";
import { Simulator, type CardOptions, type SimulatedCard } from "../simulator/simulator";
import type { UserRequest } from "./findings";

const PRESS_MS = 100;
/** Not as far as the home switch. */
const TURN_PULSES = 200;

export function simulateUser(card: SimulatedCard, clock: Clock, { axis, signal }: UserRequest): void {
  if (signal === "encoder") return card.trip(axis, "lost-steps", TURN_PULSES);
  card.trip(axis, signal, true);
  clock.after(PRESS_MS, () => card.trip(axis, signal, false));
}

export function simulatedLibrary(options: CardOptions): { backend: Backend; card: SimulatedCard } {
  const simulator = new Simulator();
  return { backend: simulator.backend, card: simulator.addCard(options) };
}
