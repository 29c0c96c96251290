// The checks for which the user trips an input.
import * as V from "../../driver/values";
import { quieten, RATE, START_RATE } from "../bench";
import type { Check } from "../bench";
import { refusalOf } from "./verdicts";

/** It ramps down past the switch, so the edge and the place of rest lie apart. */
const RUNS_PAST = 0;
const RAMP_SECONDS = 0.2;
const RAMP = ((START_RATE + RATE) / 2) * RAMP_SECONDS;
const START = 1_000_000;
const RESTING_MODES = V.HOME_MODES.flatMap(({ rests }, mode) => (rests ? [mode] : []));

export const homeZero: Check = {
  subject: "homing's zero",
  avoid: `Use only a homeMode that rests on its reference: ${RESTING_MODES.join(", ")}.`,
  async run(bench) {
    const { switched: port } = bench;
    bench.requireHand();
    quieten(port, V.IO.home, (logic) => port.set_home_config(RUNS_PAST, logic, V.LOGIC["active-low"], 0, 0));
    port.set_command(START);
    port.home_move(V.DIRECTION.positive, START_RATE, RATE, RAMP_SECONDS);
    await bench.until(() => port.get_command() > START + 2 * RAMP || port.get_command() < START);
    if (port.get_command() < START) throw new Error("The home switch came on before it was asked for.");
    await bench.byHand("home", () => bench.atRest);
    const rest = port.get_command();
    if (Math.abs(rest - RAMP) < RAMP / 2) {
      return {
        status: "ok",
        saw: `Zero is at the switch's edge: the axis came to rest ${rest} pulses past it.`,
      };
    }
    if (Math.abs(rest) <= RAMP / 2) {
      return {
        status: "differs",
        saw: `Zero is where the axis came to rest: the counter shows ${rest}, not ${RAMP}.`,
      };
    }
    return {
      status: "differs",
      saw: `Homing left the counter at ${rest}, not near 0.`,
      remedy: "Do not use m114-home.",
    };
  },
};

const MARKS = { command: 111_111, feedback: 222_222, general: 444_444 };

export const latchNumbers: Check = {
  subject: "latch numbers",
  avoid: "Do not use m114-latch, or the position of a latch event.",
  async run(bench) {
    const { switched: port } = bench;
    bench.requireHand();
    const read = (): (number | undefined)[] =>
      Array.from({ length: V.LATCH_NUMBER.general + 1 }, (_, number) => {
        let value: number | undefined;
        refusalOf(() => (value = port.get_latch_data(number)));
        return value;
      });
    // An earlier run's values are still in the latch, and must not pass for new ones.
    const shift = read().includes(MARKS.command) ? 1 : 0;
    port.set_feedback_src(V.FEEDBACK.none);
    port.set_command(MARKS.command + shift);
    port.set_position(MARKS.feedback + shift);
    port.set_general_counter(V.GENERAL_SOURCE.command, MARKS.general + shift);
    await bench.byHand("latch", () => read().includes(MARKS.command + shift));

    const values = read();
    const numberOf = (counter: keyof typeof MARKS): number => values.indexOf(MARKS[counter] + shift);
    const counters = Object.keys(MARKS) as (keyof typeof MARKS)[];
    const numbers = counters.map(
      (counter) => `${counter} ${numberOf(counter) < 0 ? "none" : numberOf(counter)}`,
    );
    const saw = `latch_no is: ${numbers.join(", ")}.`;
    const offset = numberOf("command") - V.LATCH_NUMBER.command;
    if (counters.some((counter) => numberOf(counter) !== V.LATCH_NUMBER[counter] + offset))
      return { status: "differs", saw };
    return offset === 0
      ? { status: "ok", saw }
      : { status: "differs", saw, settings: { latchBase: numberOf("command") } };
  },
};
