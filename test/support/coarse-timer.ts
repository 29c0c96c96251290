import type { Clock } from "../../lib/driver/clock";

/** Windows' default timer tick, in ms. */
export const WINDOWS_TICK = 15.625;

/** From now on, the clock's timers fire only on a tick. Returns a function that makes them exact again. */
export function coarsen(clock: Clock, tick = WINDOWS_TICK) {
  const after = clock.after.bind(clock);
  clock.after = (delay, callback) =>
    after(Math.ceil((clock.now() + delay) / tick) * tick - clock.now(), callback);
  return () => void (clock.after = after);
}
