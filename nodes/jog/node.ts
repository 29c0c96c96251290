import { MotionError } from "../../lib/contract/errors";
import { describeValue, isBlank } from "../../lib/contract/fields";
import { inWords } from "../../lib/contract/phrase";
import { commandNode } from "../shared/define";
import { spec } from "./spec";

/** The driver process remembers ids, so their size is bounded too. */
const LONGEST_ID = 128;

function isRelease({ velocity }: { velocity: number }): boolean {
  return velocity === 0;
}

function pressId(value: unknown): string | undefined {
  const usable = typeof value === "string" ? value.length <= LONGEST_ID : Number.isFinite(value);
  return usable && !isBlank(value) ? String(value) : undefined;
}

export default commandNode(
  spec,
  (values, turn) => {
    const given: unknown = (turn.msg as { press?: unknown }).press;
    const press = pressId(given);
    // A release with a faulty id still releases.
    if (press === undefined && !isBlank(given) && !isRelease(values)) {
      const sentence = `${values.axis}: msg.press cannot be ${inWords(describeValue(given))}. Give a number, or a text of up to ${LONGEST_ID} characters.`;
      throw new MotionError("INVALID_INPUT", sentence);
    }
    return turn.ask("jog", { ...values, press }, { urgent: isRelease(values) });
  },
  isRelease,
);
