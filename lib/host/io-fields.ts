// The fields of the event and I/O nodes that rest on facts of the card.
import { GPIO, LATCH_NUMBER, MODELS } from "../driver/values";
import { EVENTS } from "../motion/events/kinds";
import { integer, keyOf, someOf } from "./fields";

export { AXIS_EVENTS, INPUT_EVENTS, LINK_EVENTS, stamped } from "../motion/events/kinds";

const MOST_PULSES = 0xffff;

export const gpioChannel = integer({ min: 0, max: GPIO.channels - 1 });
export const pulseTime = integer({ min: GPIO.shortestUs, max: GPIO.longestUs });
export const pulseCount = integer({ min: 1, max: MOST_PULSES });
export const latchCounter = keyOf(LATCH_NUMBER);
export const eventNames = someOf([...EVENTS, "all"]);

const inputs = Array.from({ length: GPIO.channels - 1 }, (_, place) => place + 1);
export const inputChannels = someOf<number | "all">(
  [...inputs, "all"],
  `some of ${inputs.join(", ")}, or all. Input 0 is the emergency input, which has its own event`,
);

/** The names of the models that have this, or that lack it. */
export function modelsWith(feature: "gpio" | "interrupts", has: boolean): string[] {
  return Object.entries(MODELS).flatMap(([name, model]) => (model[feature] === has ? name : []));
}
