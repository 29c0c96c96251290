// Watches the simulated machine's true speed and position while a story runs.
import assert from "node:assert/strict";
import type { Machine } from "../support/machine";

/** Checks axis 0 in each millisecond from now on. `accel` is in pulses a second². */
export function watch({ sim, clock, card }: Machine, accel = 50_000) {
  const { startSpeed, pulsesPerUnit } = card.settings.axes[0];
  // Pulses begin and end at the start speed, or at the speed that a ramp from rest has within two pulses.
  const crawl = Math.sqrt((startSpeed * pulsesPerUnit) ** 2 + 2 * accel * 2);
  const aboveCrawl = (speed: number) => Math.sign(speed) * Math.max(0, Math.abs(speed) - crawl);
  const seen = { steepest: 0, slowest: Infinity, least: Infinity, most: -Infinity };
  let last = sim.trueSpeed(0);
  const sample = () => {
    // Reading this brings the simulator up to the clock.
    void sim.abruptStops;
    const [speed, position] = [sim.trueSpeed(0), sim.truePosition(0)];
    seen.steepest = Math.max(seen.steepest, Math.abs(aboveCrawl(speed) - aboveCrawl(last)) * 1000);
    seen.slowest = Math.min(seen.slowest, Math.abs(speed));
    seen.least = Math.min(seen.least, position);
    seen.most = Math.max(seen.most, position);
    last = speed;
    clock.after(1, sample);
  };
  sample();
  return {
    seen,
    assertGentle() {
      assert.equal(sim.abruptStops, 0);
      assert.ok(seen.steepest <= accel + 1e-3, `it changed speed at ${seen.steepest} pulses/s²`);
    },
  };
}

const RAMP_INPUTS = [
  [/^start_|^jog_(switch|pulser)/, 4],
  [/v_move$|^home_move|^escape_home|^search_ez/, 3],
] as const;

/** A call with its top speed, but without its start speed and its times. The machine's true motion judges those. */
export function withoutRamps(call: unknown[]) {
  const [, count] = RAMP_INPUTS.find(([pattern]) => pattern.test(call[0] as string)) ?? [];
  if (count) return [...call.slice(0, -count), call.at(1 - count)];
  return call[0] === "sd_stop" || call[0] === "v_change" ? call.slice(0, -1) : call;
}

/** The calls that start, change or stop motion. */
export function motionCalls({ callsOf }: Machine) {
  return callsOf(/_move$|_change$|_stop$|^jog_/).map(withoutRamps);
}

/** The card has only certain slopes. A ramp may be gentler than was asked by one of their steps, and never steeper. */
export function assertSlope(actual: number, asked: number, step = 0.05) {
  assert.ok(
    actual <= asked * (1 + 1e-9) && actual >= asked * (1 - step),
    `a slope of ${actual}, not ${asked}`,
  );
}

/** The true slope of axis 0 over the next 10 ms, without a sign, in pulses a second². */
export async function slopeOf(m: Machine, axis = 0) {
  const before = m.sim.trueSpeed(axis);
  await m.pass(10);
  return Math.abs(m.sim.trueSpeed(axis) - before) * 100;
}

export function near(actual: number, expected: number, within: number) {
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}`);
}
