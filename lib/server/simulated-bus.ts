import { checkedLibrary } from "../driver/library";
import { PacedClock } from "../simulator/paced-clock";
import { Simulator } from "../simulator/simulator";
import type { Bus } from "./bus";
import { flightRecorder } from "./recorder";
import { machineFor } from "./simulated-machine";

export function openSimulatedBus(): Bus {
  const simulator = new Simulator();
  const library = checkedLibrary(simulator.backend, flightRecorder.observeCall);
  library.open();
  return {
    library,
    slotFor(settings) {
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
