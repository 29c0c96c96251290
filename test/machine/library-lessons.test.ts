// What the reference card taught about quick stops. The card has few steep ramps in a fine speed range.
import assert from "node:assert/strict";
import { X, Y } from "../support/machine";
import { bench } from "./bench";

const PULSES_PER_MM = 1000;
const GENTLE = { speed: 60, accel: 200, decel: 100 };

/** The mean deceleration of x in a machine stop from full speed, in mm/s². */
async function brakingOf(settings: object, operation: string, request: object) {
  const m = await bench({
    axes: [X, Y].map((axis) => ({ ...axis, pulsesPerUnit: PULSES_PER_MM, ...settings })),
  });
  m.start(operation, { ...GENTLE, ...request });
  await m.pass(500);
  const [speed, from] = [m.sim.trueSpeed(0), m.sim.truePosition(0)];
  await m.press("stop");
  return Math.abs(speed ** 2 / (2 * (m.sim.truePosition(0) - from))) / PULSES_PER_MM;
}

function assertBetween(value: number, least: number, most: number) {
  assert.ok(value >= least && value <= most, `it braked at ${value}, not between ${least} and ${most}`);
}

describe("a quick stop of a gentle command", () => {
  const line = { axis: ["x", "y"], shape: "line", target: [300, 1] };

  for (const profile of ["trapezoid", "s-curve"]) {
    for (const stopDecel of [1700, 4000]) {
      it(`brakes a line at a stopDecel of ${stopDecel}, and little harder, as ${profile}`, async () => {
        const found = await brakingOf({ stopDecel }, "interpolate", { ...line, profile });
        assertBetween(found, 0.99 * stopDecel, 1.05 * stopDecel);
      });
    }
  }

  for (const [operation, request] of [
    ["move", { axis: "x", position: 300 }],
    ["velocity", { axis: "x", velocity: 60 }],
    ["interpolate", line],
  ] as const) {
    it(`never brakes above maxAccel, in ${operation}`, async () => {
      const found = await brakingOf({ stopDecel: 4500, maxAccel: 4500 }, operation, request);
      assertBetween(found, 0.8 * 4500, 1.01 * 4500);
    });
  }
});
