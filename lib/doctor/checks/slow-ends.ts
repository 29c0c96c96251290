// How long the card stays busy at the end of a motion. A very low start speed makes one pulse period visible.
import { PollingTooSlow, RATE, type Bench, type Check } from "../bench";

const SLOW_RATE = 2;
const PERIOD_MS = 1000 / SLOW_RATE;

/** Waits until x reaches `count`, calls `then`, and resolves to whether x is still busy `limitMs` later. */
async function staysBusyAt(
  bench: Bench,
  count: number,
  limitMs: number,
  then?: () => void,
): Promise<boolean> {
  const { x, clock } = bench;
  let notYetAt = clock.now();
  await bench.waitUntil(() => {
    const now = clock.now();
    if (x.get_command() >= count) return true;
    notYetAt = now;
    return false;
  });
  then?.();
  if (!(await bench.waitUpTo(limitMs, () => bench.atRest))) return true;
  // If the polls were too far apart, the busy time may have been missed.
  if (clock.now() - notYetAt >= 1.8 * limitMs) throw new PollingTooSlow();
  return false;
}

export const stopTime: Check = {
  subject: "end of a stop",
  async run(bench) {
    const { x } = bench;
    x.start_tr_move(10, SLOW_RATE, SLOW_RATE, 0, 0);
    if (await staysBusyAt(bench, 2, PERIOD_MS / 2, () => x.imd_stop()))
      return { status: "ok", saw: "A stop stays busy for one period of its last pulse." };
    return { status: "note", saw: "A stop ends without waiting for a pulse period. That does no harm." };
  },
};

const DISTANCE = 400;
/** The last five pulses take about 20 ms on a ramp, and 200 ms or more if it ends before them. */
const CRAWL_MS = 80;

export const rampEnd: Check = {
  subject: "end of a ramp",
  async run(bench) {
    bench.x.start_tr_move(DISTANCE, SLOW_RATE, RATE, 0.1, 0.1);
    if (!(await staysBusyAt(bench, DISTANCE - 5, CRAWL_MS)))
      return { status: "ok", saw: "A ramp down ends with its move." };
    return {
      status: "note",
      saw: "A ramp down ends early, so the last pulse comes at the start speed. The package keeps that speed high enough to lose only milliseconds.",
    };
  },
};
