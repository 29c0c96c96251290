import type { LatchCounter } from "../../contract/requests/io";
import { LATCH_NUMBER } from "../../driver/values";
import type { Axis } from "../axis/axis";

/** In pulses. */
function latchedCount({ chip }: Axis, counter: LatchCounter): number {
  return chip.get_latch_data(LATCH_NUMBER[counter]);
}

/** In pulses, of the counter that the axis's position comes from. */
export function latchedPosition(axis: Axis): number {
  return latchedCount(axis, axis.counters.hasEncoder ? "feedback" : "command");
}

/** In units, except for a general counter that counts the handwheel or the clock. */
export function latchedValue(axis: Axis, counter: LatchCounter): number {
  const count = latchedCount(axis, counter);
  return counter === "general" && !axis.counters.generalInUnits ? count : axis.scale.units(count);
}
