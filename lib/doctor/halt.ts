// Stops every axis of a card, whatever fails on the way.
import { axisPort } from "../driver/axis-port";
import type { Clock } from "../driver/clock";
import type { Library } from "../driver/library";
import { MOTION } from "../driver/values";
import type { FoundCard } from "./survey";

/** A stop stays busy for one period of the last pulse, which is up to half a second here. */
const STOP_MS = 1000;
/** A card that shows busy late may take a stop before the move, so rest has to last this long. */
const STILL_MS = 30;

export function pause(clock: Clock, milliseconds: number): Promise<void> {
  return new Promise((resolve) => clock.after(milliseconds, resolve));
}

export function succeeds(call: () => unknown): boolean {
  try {
    return call() !== false;
  } catch {
    return false;
  }
}

/** The stops are sent before the first wait. Gives whether every axis was then seen at rest. */
export async function halt(library: Library, { cardNo, model }: FoundCard, clock: Clock): Promise<boolean> {
  const ports = Array.from({ length: model.axes }, (_, axis) => axisPort(library, cardNo, axis));
  const deadline = clock.now() + STOP_MS;
  let stillSince = clock.now();
  for (let moving = ports, round = 0; ; round++) {
    for (const port of moving) {
      succeeds(() => port.cancel_continuous_buffer());
      if (!succeeds(() => port.imd_stop()) || round > 1) succeeds(() => port.emg_stop());
      stillSince = clock.now();
    }
    await pause(clock, 10);
    moving = ports.filter((port) => !succeeds(() => port.motion_done() === MOTION.stopped));
    if (moving.length === 0 && clock.now() - stillSince >= STILL_MS) return true;
    if (moving.length > 0 && clock.now() >= deadline) return false;
  }
}
