// Node fields whose ranges come from the card's hardware.
import {
  AUTO_COMPARE,
  BAUD_RATE,
  GPIO,
  HANDWHEEL_STEPS,
  LATCH_NUMBER,
  MODELS,
  MAX_PORTS,
  RING_ADDRESSES,
} from "../driver/values";
import { EVENTS } from "./events";
import { channelOrName, channelsOrNames, integer, keyOf, oneOf, someOf } from "./fields";
import { phrase } from "./phrase";
import type { BaudRate } from "./requests/io";

const MOST_PULSES = 0xffff;

export const gpioChannel = integer({ min: 0, max: GPIO.channels - 1 });
export const pulseTime = integer({ min: GPIO.shortestUs, max: GPIO.longestUs });
export const pulseCount = integer({ min: 1, max: MOST_PULSES });
export const latchCounter = keyOf(LATCH_NUMBER);
export const compareChannel = integer({ min: 0, max: AUTO_COMPARE.channels - 1 });
export const handwheelStep = oneOf(...HANDWHEEL_STEPS);
export const slaveAddress = integer({ min: 0, max: RING_ADDRESSES - 1 });
export const slavePort = integer({ min: 0, max: MAX_PORTS - 1 });
export const slaveBit = integer({ min: 0, max: 8 * MAX_PORTS - 1 });
// Sorted, because an object lists the keys that are whole numbers first.
export const baudRate = oneOf(
  ...(Object.keys(BAUD_RATE) as BaudRate[]).sort((a, b) => Number(a) - Number(b)),
);
export const eventNames = someOf([...EVENTS, "all"]);

const inputs = Array.from({ length: GPIO.channels - 1 }, (_, index) => index + 1);
export const inputChannels = channelsOrNames(
  [...inputs, "all"],
  phrase("settings.inputChannels", { choices: inputs.join(", ") }),
);

export const outputChannel = channelOrName(
  [0, ...inputs],
  phrase("names.outputOrChannel", { last: GPIO.channels - 1 }),
);

/** The names of the models that have the feature or, with `has` false, lack it. */
export function modelsWith(feature: "gpio" | "interrupts", has: boolean): string[] {
  return Object.entries(MODELS).flatMap(([name, model]) => (model[feature] === has ? name : []));
}
