// Auto compare and the pulse trains. Their outputs may be wired to something, so pulses go out only on request.
import { ignoringErrors } from "../../contract/ignoring-errors";
import { COUNTER, DIRECTION, ENCODER_MODE } from "../../driver/values";
import type { Check } from "../bench";
import type { Verdict } from "../findings";
import { NEEDS_USER, refusalOf } from "./verdicts";

const HANDLES_BOTH = "The package handles both.";
const TOTAL = 5;
const COUNTS_UP: Verdict = { status: "ok", saw: "It counts the pulses that were sent." };
const COUNTS_DOWN: Verdict = { status: "note", saw: `It counts the pulses that are left. ${HANDLES_BOTH}` };

/** `before` is the count before the first pulse. */
function verdictOnCount(before: number): Verdict {
  if (before === 0) return COUNTS_UP;
  if (before === TOTAL) return COUNTS_DOWN;
  return { status: "differs", saw: `It shows ${before} before the first of ${TOTAL} pulses.` };
}

export const compareCount: Check = {
  subject: "auto compare's count",
  avoid: "Do not use the actions interval and table of m114-compare.",
  run({ library, cardNo }) {
    // No encoder comes near this position, so the output stays idle.
    const far = Math.round(COUNTER.max / 2);
    library.set_auto_compare_encoder(cardNo, 0, 0);
    library.set_auto_compare_function(cardNo, 0, DIRECTION.positive, far, 1, TOTAL);
    try {
      library.start_auto_compare(cardNo, 0, 1);
      return verdictOnCount(library.get_auto_compare_count(cardNo, 0));
    } finally {
      library.start_auto_compare(cardNo, 0, 0);
    }
  },
};

const HALF_PERIOD_US = 50_000;

export const trainCount: Check = {
  subject: "pulse train's count",
  avoid: "Do not rely on the count of a pulse train in m114-gpio.",
  async run(bench) {
    const { library, cardNo, model } = bench;
    const { pulseOutput: channel } = bench.options;
    if (!model.gpio) return { status: "note", saw: "This model has no GPIO, so there is nothing to check." };
    if (channel === undefined)
      return { status: "note", saw: "Left out, since it switches a GPIO output. --pulse-output adds it." };
    const count = (): number => library.get_axis_output_count(cardNo, channel);
    const seen = new Set<number>();
    try {
      library.start_axis_output(cardNo, channel, HALF_PERIOD_US, HALF_PERIOD_US, TOTAL);
      await bench.waitUpTo((2 * HALF_PERIOD_US * (TOTAL + 1)) / 1000, () => !seen.add(count()));
    } finally {
      library.stop_axis_output(cardNo, channel);
    }
    // The card may count a pulse at its start or at its end, so only the direction of the counts is judged.
    const [first = 0, second] = seen;
    if (second === undefined)
      return { status: "differs", saw: `It stayed at ${first} through ${TOTAL} pulses.` };
    return second > first ? COUNTS_UP : COUNTS_DOWN;
  },
};

/** More counts than vibration causes. */
const MIN_TURN_COUNTS = 50;

export const compareEncoder: Check = {
  subject: "auto compare's encoder",
  avoid: "In m114-compare, let channel 0 watch only axis 0, and channel 1 only axis 1.",
  async run(bench) {
    const { library, cardNo, options } = bench;
    if (options.waitMs === 0) return NEEDS_USER;
    const [axis, channel] = options.switchAxis === 1 ? [1, 0] : [0, 1];
    const route = (to: number, from: number): void => library.set_auto_compare_source(cardNo, to, from);
    // With the two channels crossed, the counter that follows the encoder tells what its number means.
    if (!library.has("set_auto_compare_source") || refusalOf(() => route(channel, axis)))
      return {
        status: "note",
        saw: "Each channel watches the axis of its own number here, so there is nothing to check.",
      };
    try {
      route(axis, channel);
      library.set_pls_iptmode(cardNo, axis, ENCODER_MODE.x4, 0);
      for (const number of [axis, channel]) library.set_auto_compare_encoder(cardNo, number, 0);
      const turned = (number: number): boolean =>
        Math.abs(library.get_auto_compare_encoder(cardNo, number)) >= MIN_TURN_COUNTS;
      // An axis may have no encoder, or one that has no supply while its drive is off.
      if (!(await bench.askUser("encoder", axis, () => turned(axis) || turned(channel))))
        return { status: "note", saw: `Left out, since the encoder of axis ${axis} gave no counts.` };
      if (Math.abs(library.get_position(cardNo, axis)) < MIN_TURN_COUNTS / 4)
        throw new Error(`Another encoder than that of axis ${axis} was turned.`);
      if (turned(channel)) return { status: "ok", saw: "The encoder functions take the channel's number." };
      return { status: "note", saw: `The encoder functions take the axis's number. ${HANDLES_BOTH}` };
    } finally {
      for (const number of [axis, channel]) ignoringErrors(() => route(number, number));
    }
  },
};
