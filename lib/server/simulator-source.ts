import { checkedLibrary } from "../driver/library";
import { PacedClock } from "../simulator/paced-clock";
import { Simulator } from "../simulator/simulator";
import type { CardSource } from "./card-source";
import { flightRecorder } from "./recorder";
import { machineFor } from "./simulated-machine";
import { ringsFor } from "./simulated-rings";

export function openSimulatorSource(): CardSource {
  const simulator = new Simulator();
  const library = checkedLibrary(simulator.backend, flightRecorder.observeCall);
  library.open();
  return {
    library,
    contextFor(settings) {
      const { cardNo, model, timeScale } = settings;
      const clock = new PacedClock(timeScale);
      const simulated = simulator.addCard({
        cardNo,
        model,
        clock,
        axes: machineFor(settings),
        rings: ringsFor(settings),
      });
      const built = new Map(settings.axes.map((axis) => [axis.index, { ...axis }]));
      return {
        clock,
        simulated,
        adapt(changed, kept) {
          clock.setTimeScale(changed.timeScale);
          for (const axis of changed.axes) if (!kept.includes(axis.index)) built.set(axis.index, { ...axis });
          for (const [key, layout] of Object.entries(machineFor(changed, built))) {
            const index = Number(key);
            if (kept.includes(index)) simulated.machineAxis(index).machine.adapt(layout);
            else simulated.replaceMachine(index, layout);
          }
          ringsFor(changed).forEach((layout, index) => simulated.rings[index]?.plugIn(layout));
        },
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
