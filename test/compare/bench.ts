import { machine, X, Y, Z } from "../support/machine";
import type { MachineOptions } from "../support/machine";

/** A machine with x, y and z, at 100 pulses a millimetre, and a way to arm its comparators. */
export async function compareBench(options: MachineOptions = {}) {
  const m = await machine({ axes: [X, Y, Z], ...options });
  return {
    ...m,
    /** `ended` is the run's report, and `missed` the errors that it sent on the way. */
    arm(request: object, sender: object = {}) {
      const missed = [];
      const notify = ({ error }) => error && missed.push(error);
      return { missed, ended: m.start("armCompare", request, { owner: "compare", notify, ...sender }) };
    },
    /** The counts at which pulses went out. */
    fired: () => m.sim.takeTriggers().map(({ position }) => position),
    /** Where the machine truly was at each pulse. */
    firedAt: () => m.sim.takeTriggers().map(({ truePosition }) => truePosition),
  };
}

export function series(length: number, at: (place: number) => number): number[] {
  return Array.from({ length }, (_, place) => at(place));
}
