// Plain moves, the soft limits, and the ring counter.
import { COMPARATOR, SOFT_LIMIT_ACTION, STOP_CAUSE } from "../../driver/values";
import { FLAT, RAMPED, type Check } from "../bench";
import { hex } from "../findings";
import { verdictOf } from "./verdicts";

const STEP = 200;

export const pulses: Check = {
  subject: "pulses",
  avoid: "Do not run a machine with this card yet.",
  async run(bench) {
    for (const distance of [STEP, -STEP]) {
      const starts = [...bench.ports].map(([axis, port]) => ({ axis, port, start: port.get_command() }));
      for (const { port } of starts) port.start_tr_move(distance, ...RAMPED);
      await bench.waitForRest();
      for (const { axis, port, start } of starts) {
        const went = port.get_command() - start;
        if (went !== distance)
          return { status: "problem", saw: `Axis ${axis} counted ${went} pulses of ${distance}.` };
      }
    }
    return {
      status: "ok",
      saw: `Axes ${[...bench.ports.keys()].join(", ")} each counted ${STEP} pulses out and back.`,
    };
  },
};

const RING_ARGUMENT = 100;

export const ringArgument: Check = {
  subject: "ring argument",
  avoid: "Do not use ringLength: each turn could add an error.",
  async run(bench) {
    const { x } = bench;
    x.enable_command_ring_counter(RING_ARGUMENT);
    // The package reads the last count back in this way, so it is right in every build.
    const lastCount = x.check_compare_data(COMPARATOR.positiveSoftLimit);
    const distance = 1.5 * RING_ARGUMENT;
    const turn = distance - (await bench.move(x, distance));
    const saw = `A ring of ${RING_ARGUMENT} has ${turn} counts`;
    if (turn !== lastCount + 1)
      return { status: "differs", saw: `${saw}, but its last count reads as ${lastCount}.` };
    if (lastCount === RING_ARGUMENT) return { status: "ok", saw: `${saw}: the argument is its last count.` };
    return { status: "note", saw: `${saw}. The package reads that from the card, so ringLength is right.` };
  },
};

export const stopCauses: Check = {
  subject: "stop causes",
  avoid: "A fault may name the wrong cause, or show after a correct move. Do not rely on its code.",
  async run(bench) {
    const { x } = bench;
    const differences: string[] = [];
    x.check_error();
    x.set_soft_limit(STEP / 2, -STEP / 2);
    x.enable_soft_limit(SOFT_LIMIT_ACTION.immediate);
    for (const [cause, distance] of [
      ["positiveSoftLimit", STEP],
      ["negativeSoftLimit", -STEP],
    ] as const) {
      x.set_command(0);
      if ((await bench.move(x, distance, FLAT)) === distance) {
        return {
          status: "problem",
          saw: "The card ran through a soft limit.",
          remedy: "Do not rely on min and max.",
        };
      }
      const [word, again] = [x.check_error(), x.check_error()];
      if (word !== STOP_CAUSE[cause])
        differences.push(`${cause} gave ${hex(word)}, not ${hex(STOP_CAUSE[cause])}`);
      if (again !== 0) differences.push(`a second reading still gave ${hex(again)}`);
    }
    return verdictOf(differences, "Each soft limit stops the axis and sets its bit, and reading clears it.");
  },
};
