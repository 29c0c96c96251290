// The fields of nodes that rest on facts of the card.
import {
  AUTO_COMPARE,
  BAUD_RATE,
  GPIO,
  HANDWHEEL_STEPS,
  LATCH_NUMBER,
  MODELS,
  MOST_PORTS,
  RING_ADDRESSES,
} from "../driver/values";
import { EVENTS } from "./events";
import { integer, keyOf, oneOf, someOf } from "./fields";
import type { BaudRate } from "./requests/io";

const MOST_PULSES = 0xffff;

export const gpioChannel = integer({ min: 0, max: GPIO.channels - 1 });
export const pulseTime = integer({ min: GPIO.shortestUs, max: GPIO.longestUs });
export const pulseCount = integer({ min: 1, max: MOST_PULSES });
export const latchCounter = keyOf(LATCH_NUMBER);
export const compareChannel = integer({ min: 0, max: AUTO_COMPARE.channels - 1 });
export const handwheelStep = oneOf(...HANDWHEEL_STEPS);
export const slaveAddress = integer({ min: 0, max: RING_ADDRESSES - 1 });
export const slavePort = integer({ min: 0, max: MOST_PORTS - 1 });
export const slaveBit = integer({ min: 0, max: 8 * MOST_PORTS - 1 });
// Sorted, because an object lists the keys that are whole numbers first.
export const baudRate = oneOf(
  ...(Object.keys(BAUD_RATE) as BaudRate[]).sort((a, b) => Number(a) - Number(b)),
);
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
