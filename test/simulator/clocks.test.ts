import assert from "node:assert/strict";
import type { Clock } from "../../lib/driver/clock";
import { ManualClock } from "../../lib/simulator/manual-clock";
import { PacedClock } from "../../lib/simulator/paced-clock";

/** Runs each simulated millisecond, and lists the times that it saw. */
function scan(clock: Clock, work = () => {}) {
  const times: number[] = [];
  const tick = () => {
    times.push(clock.now());
    work();
    clock.after(1, tick);
  };
  clock.after(1, tick);
  return times;
}

const everyMillisecond = (length: number) => Array.from({ length }, (_, index) => index + 1);

describe("ManualClock", () => {
  it("runs timers in order, each at its own moment, and never goes back", () => {
    const clock = new ManualClock();
    const seen = [];
    clock.advance(10);
    for (const [name, delay] of Object.entries({ a: 5, b: 2, c: 5, d: -3, late: 21 })) {
      clock.after(delay, () => seen.push(`${name} ${clock.now()}`));
    }
    clock.after(1, () => seen.push("cancelled"))();
    clock.advance(20);
    assert.deepEqual([seen, clock.now()], [["d 10", "b 12", "a 15", "c 15"], 30]);
  });
});

describe("PacedClock", () => {
  for (const scale of [0.25, 1, 50]) {
    it(`shows a scan every millisecond at ${scale} times real time`, () => {
      const real = new ManualClock();
      const times = scan(new PacedClock(scale, real));
      real.advance(100);
      assert.deepEqual(times, everyMillisecond(100 * scale));
    });
  }

  it("stands still between catch-ups, and needs no real timer while idle", () => {
    const real = new ManualClock();
    const clock = new PacedClock(10, real);
    clock.after(500, assert.fail)();
    assert.equal(real.nextDue, Infinity);
    real.advance(30);
    assert.equal(clock.now(), 0);
    clock.catchUp();
    assert.equal(clock.now(), 300);
  });

  it("wakes sooner for a timer that is added ahead of the others", () => {
    const real = new ManualClock();
    const clock = new PacedClock(2, real);
    let ranAt;
    clock.after(1000, assert.fail);
    clock.after(10, () => (ranAt = real.now()));
    real.advance(100);
    assert.equal(ranAt, 5);
  });

  it("runs slower where the CPU cannot keep up, and builds up no debt", () => {
    let [now, cost] = [0, 1];
    const clock = new PacedClock(1000, { now: () => now, after: () => () => {} });
    const times = scan(clock, () => (now += cost));
    now = 10;
    clock.catchUp();
    assert.ok(now < 20, `It held the event loop until ${now} ms.`);
    const [behind, sinceItBegan] = [clock.now(), now - 10];
    cost = 0;
    clock.catchUp();
    assert.deepEqual(times, everyMillisecond(behind + 1000 * sinceItBegan));
  });

  it("goes on after a timer has thrown", () => {
    const real = new ManualClock();
    const clock = new PacedClock(1, real);
    const times = scan(clock);
    clock.after(2, () => assert.fail("broken"));
    assert.throws(() => real.advance(10), /broken/);
    real.advanceTo(10);
    assert.deepEqual(times, everyMillisecond(10));
  });

  it("asks for no real delay that Node.js would run at once", () => {
    const real = new ManualClock();
    new PacedClock(0.01, real).after(2 ** 30, assert.fail);
    assert.equal(real.nextDue, 2 ** 31 - 1);
  });

  it("leaves no timer once stopped, also from within a timer", () => {
    const real = new ManualClock();
    const clock = new PacedClock(100, real);
    const times = scan(clock, () => clock.now() === 3 && clock.stop());
    real.advance(10);
    assert.deepEqual([times, real.nextDue], [[1, 2, 3], Infinity]);
  });
});
