// The machine that is laid out for a card's settings must let that card home, and reach its soft limits.
import assert from "node:assert/strict";
import fc from "fast-check";
import { readCard } from "../../lib/contract/card-settings";
import { machineFor } from "../../lib/server/simulated-machine";
import { openBench } from "./bench";

function benchFor(saved: object, cardFields = {}) {
  const settings = readCard({ ...cardFields, axes: [{ index: 0, ...saved }] });
  const [axis] = settings.axes;
  const bench = openBench({ axes: machineFor(settings) });
  const { x, wait, shows } = bench;
  const pulses = (units: number) => Math.round(units * axis.pulsesPerUnit);
  // These modes creep at half of their start speed.
  const startSpeed = axis.creepSpeed * ([1, 4, 6, 7].includes(axis.homeMode) ? 2 : 1);
  const rampSeconds = (axis.homeSpeed - startSpeed) / axis.accel;
  const ramp = [pulses(startSpeed), pulses(axis.homeSpeed), rampSeconds] as const;
  const dir = Number(axis.homeDirection === "positive");
  x.set_home_config(axis.homeMode, 0, 0, axis.homeIndexCount - 1, 0);
  const settle = (milliseconds: number) => {
    wait(milliseconds);
    assert.deepEqual([x.motion_done(), x.check_error()], [0, 0]);
  };
  return {
    ...bench,
    settings: axis,
    pulses,
    /** Gives the true position of the counter's zero. */
    home(search = false) {
      if (search) x.home_search(dir, ...ramp, pulses(axis.homeSearchStep));
      else {
        if (shows("home")) x.escape_home(1 - dir, ...ramp);
        settle(10_000);
        x.home_move(dir, ...ramp);
      }
      settle(search ? 1e8 : axis.homeTimeout);
      x.set_command(x.get_command() + pulses(axis.homePosition));
      return bench.card.truePosition(0) - x.get_command();
    },
    moveTo(units: number) {
      x.start_ta_move(pulses(units), 0, pulses(axis.speed), 0.1, 0.1);
      settle(1e8);
    },
  };
}

const GANTRY = { unit: "mm", pulsesPerUnit: 625, speed: 40, maxSpeed: 200, accel: 400, min: -5, max: 300 };
const optional = <Value>(...values: Value[]) => fc.constantFrom(undefined, ...values);
const homingFields = {
  homeDirection: fc.constantFrom("positive", "negative"),
  homeIndexCount: optional(2, 5, 16),
  requireHoming: fc.boolean(),
};
const linear = fc.record({
  ...homingFields,
  pulsesPerUnit: fc.constantFrom(10, 80, 625, 10_000 / 3),
  speed: optional(5, 40, 300),
  accel: optional(200, 5000),
  min: optional(0, -5, -200),
  max: optional(3, 300),
  homePosition: optional(2, -10, 300),
  backlash: optional(0.1),
  homeSearchStep: optional(4),
});
const rotary = fc.record({
  homeDirection: homingFields.homeDirection,
  homeIndexCount: optional(2),
  pulsesPerUnit: fc.constantFrom(10, 1000),
  speed: fc.constantFrom(200, 720),
  homePosition: optional(90),
  ringLength: fc.constant(360),
});
const MODES = Array.from({ length: 13 }, (_, mode) => mode);
const LIMIT_MODES = [6, 7, 8, 12];

describe("machineFor", () => {
  for (const homeMode of MODES) {
    it(`lets mode ${homeMode} home, reach both soft limits, and find the same zero again`, () => {
      const property = fc.property(linear, (saved) => {
        // Without `requireHoming` the limit may be the whole travel away.
        const homeTimeout = saved.requireHoming === false ? 3_600_000 : undefined;
        const { home, moveTo, settings } = benchFor({ ...saved, homeMode, homeTimeout });
        const zero = home();
        // From beyond the switch a search needs a limit to turn round at.
        const turnsRound =
          (settings.homeDirection === "positive" ? settings.max : settings.min) !== undefined;
        for (const end of [settings.min, settings.max].filter(Number.isFinite)) {
          // Where the limit is the reference, nothing beyond the home position can be reached.
          const beyond = (end - settings.homePosition) * (settings.homeDirection === "positive" ? 1 : -1) > 0;
          if (beyond && LIMIT_MODES.includes(homeMode)) continue;
          moveTo(end);
          if (turnsRound) assert.equal(home(true), zero);
        }
      });
      fc.assert(property, { seed: 114, numRuns: 40, examples: [[{}], [GANTRY]] as never });
    });
  }

  for (const homeMode of MODES.filter((mode) => !LIMIT_MODES.includes(mode))) {
    it(`lets mode ${homeMode} find the same angle on a ring, from anywhere`, () => {
      const property = fc.property(rotary, fc.integer({ min: -1000, max: 1000 }), (saved, angle) => {
        const { home, moveTo, pulses } = benchFor({ ...saved, homeMode });
        const zero = home();
        moveTo(angle);
        assert.equal(Math.abs(home() - zero) % pulses(360), 0);
      });
      fc.assert(property, { seed: 114, numRuns: 20 });
    });
  }

  it("stands the speeds that moves and homing start at, and slips when it is stopped dead from more", () => {
    // In pulses a second: √(accel / 2), the start speed, and twice the creep speed.
    for (const [saved, rate] of [
      [{ accel: 8000 }, 2000],
      [{ startSpeed: 3 }, 3000],
      [{ homeMode: 1, homeSpeed: 20, creepSpeed: 2 }, 4000],
    ] as const) {
      const { x, wait, card } = benchFor({
        pulsesPerUnit: 1000,
        speed: 50,
        accel: 500,
        homeSpeed: 5,
        ...saved,
      });
      const stopsFrom = (speed: number) => {
        x.tv_move(1, speed, speed, 0);
        wait(10);
        x.imd_stop();
        wait(10);
        return card.abruptStops;
      };
      assert.deepEqual([stopsFrom(rate), stopsFrom(1.05 * rate)], [0, 1]);
    }
  });

  it("puts the limit switches within a millimetre beyond the soft limits", () => {
    const { x, wait, home } = benchFor({ ...GANTRY, homeSpeed: 10 });
    home();
    for (const [dir, limit] of [-5, 300].entries()) {
      x.tv_move(dir, 400, 400, 0);
      wait(1e7);
      const beyond = (x.get_command() / 625 - limit) * (dir ? 1 : -1);
      assert.ok(beyond > 0 && beyond < 1, `${beyond} mm`);
    }
  });

  it("lets an axis that needs no homing reach its soft limits from the start", () => {
    for (const homeMode of MODES) {
      const { moveTo, card } = benchFor({ ...GANTRY, min: -100, requireHoming: false, homeMode });
      moveTo(-100);
      moveTo(300);
      assert.equal(card.truePosition(0), 300 * 625);
    }
  });

  it("keeps the standard wiring, unless it is told to follow the settings", () => {
    const alarms = ["standard", "as-set"].map((wiring) => {
      const { x, shows } = benchFor({ alarmLogic: "active-high" }, { wiring });
      x.set_alm(1, 0);
      return shows("alarm");
    });
    assert.deepEqual(alarms, [true, false]);
  });

  it("fits no encoder to an axis that has none", () => {
    const { x, moveTo } = benchFor({ feedback: "none" });
    moveTo(100);
    assert.deepEqual([x.get_command(), x.get_position()], [100, 0]);
  });
});
