// A card to try the doctor on, with a hand that trips its switch and turns its encoder.
import type { Clock } from "../driver/clock";
import type { Backend } from "../driver/library";
import { Simulator } from "../simulator/simulator";
import type { CardOptions, SimulatedCard } from "../simulator/simulator";
import type { HandRequest } from "./findings";

const PRESS_MS = 100;
/** Not as far as the home switch. */
const TURN_PULSES = 200;

export function press(card: SimulatedCard, clock: Clock, { axis, signal }: HandRequest): void {
  if (signal === "encoder") return card.trip(axis, "lost-steps", TURN_PULSES);
  card.trip(axis, signal, true);
  clock.after(PRESS_MS, () => card.trip(axis, signal, false));
}

export function simulatedLibrary(options: CardOptions): { backend: Backend; card: SimulatedCard } {
  const simulator = new Simulator();
  return { backend: simulator.backend, card: simulator.addCard(options) };
}
