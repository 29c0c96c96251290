import { checkedLibrary } from "../driver/library";
import { PacedClock } from "../simulator/paced-clock";
import { Simulator } from "../simulator/simulator";
import type { CardSource } from "./card-source";
import { flightRecorder } from "./recorder";
import { machineFor } from "./simulated-machine";

export function openSimulatorSource(): CardSource {
  const simulator = new Simulator();
  const library = checkedLibrary(simulator.backend, flightRecorder.observeCall);
  library.open();
  return {
    library,
    contextFor(settings) {
      const { cardNo, model, timeScale } = settings;
      const clock = new PacedClock(timeScale);
      return {
        clock,
        simulated: simulator.addCard({ cardNo, model, clock, axes: machineFor(settings) }),
        catchUp: () => clock.catchUp(),
        release() {
          simulator.removeCard(cardNo);
          clock.stop();
        },
      };
    },
    close: () => Promise.resolve(library.close()),
  };
}
