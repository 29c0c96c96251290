// Watches the simulated machine's true speed and position while a story runs.
import assert from "node:assert/strict";
import type { Machine } from "../support/machine";

/** Checks axis 0 in each millisecond from now on. `accel` is in pulses a second². */
export function watch({ sim, clock }: Machine, accel = 50_000) {
  const seen = { steepest: 0, slowest: Infinity, least: Infinity, most: -Infinity };
  let last = sim.trueSpeed(0);
  const sample = () => {
    // Reading this brings the simulator up to the clock.
    void sim.abruptStops;
    const [speed, position] = [sim.trueSpeed(0), sim.truePosition(0)];
    seen.steepest = Math.max(seen.steepest, Math.abs(speed - last) * 1000);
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
      // The card reports its speed in whole pulses a second, so a ramp that starts from it is off by up to one.
      assert.ok(seen.steepest <= accel + 1000, `it changed speed at ${seen.steepest} pulses/s²`);
    },
  };
}

/** The calls that start, change or stop motion, with ramp times to the microsecond. */
export function motionCalls({ callsOf }: Machine) {
  return callsOf(/_move$|v_change|_stop$|speed_range|^jog_/).map((call) =>
    call.map((input) => (typeof input === "number" ? Number(input.toFixed(6)) : input)),
  );
}
