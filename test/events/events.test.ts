import assert from "node:assert/strict";
import { everyWay, pulse, subscribe } from "../support/events";
import { X, Y, Z } from "../support/machine";

everyWay("events", (machine, source) => {
  it("tell each move's start and stop, even of one that is shorter than a scan", async () => {
    const m = await machine({ axes: [{ ...X, startSpeed: 40 }, Y] });
    const { seen } = subscribe(m, { events: ["started", "stopped"], axis: ["x"] });
    const before = Date.now();
    void m.start("move", { axis: "y", position: 3 });
    void m.start("move", { axis: "x", position: 10 });
    await m.run("move", { axis: "x", position: 10.01 });
    await m.pass(5);
    assert.deepEqual(
      seen.map(({ event, axis }) => `${event} ${axis}`),
      ["started x", "stopped x", "started x", "stopped x"],
    );
    const { time, ...stop } = seen[1];
    assert.deepEqual(stop, { event: "stopped", axis: "x", channel: null, position: 10, source });
    assert.ok(time >= before && time <= Date.now());
  });

  for (const [signal, event] of [
    ["home", "home-switch"],
    ["slow-down", "slow-down"],
    ["latch", "latch"],
    ["alarm", "alarm"],
    ["emergency", "emergency"],
    ["negative-limit", "end-limit"],
  ]) {
    it(`give one ${event} for each pulse`, async () => {
      const m = await machine({ enabled: false });
      const { names } = subscribe(m, { events: ["all"], axis: ["x"] });
      for (const width of [2, 2, 50, 2]) await pulse(m, 0, signal, width);
      assert.deepEqual(names(), [event, event, event, event]);
    });
  }

  it("give none for an input that was on before the subscription", async () => {
    const m = await machine();
    const early = subscribe(m, { events: ["home-switch", "input-on"] }, "early");
    m.sim.trip(0, "home", true);
    m.sim.trip(2, "input", true);
    const late = subscribe(m, { events: ["all"] });
    await m.pass(10);
    assert.deepEqual([early.names(), late.names()], [["input-on", "home-switch"], []]);
  });

  it("tell a run into an end limit in its order, and leave the move its error", async () => {
    const m = await machine({ layout: { 0: { positiveLimitAt: 2000 } } });
    const { seen, names } = subscribe(m, { events: ["all"] });
    await assert.rejects(m.run("move", { axis: "x", position: 80 }), { code: "END_LIMIT" });
    await m.pass(5);
    assert.deepEqual(names(), ["started", "end-limit", "stopped", "fault"]);
    assert.deepEqual([seen[1].direction, seen[1].source, seen[3].code], ["positive", source, "END_LIMIT"]);
  });

  it("catch an alarm that stopped a move between two scans, and so does the move", async () => {
    const m = await machine();
    const { names } = subscribe(m, { events: ["alarm"] });
    const move = m.start("move", { axis: "x", position: 80 });
    await m.pass(200);
    await pulse(m, 0, "alarm", 0, 100);
    await assert.rejects(m.settled(move), { code: "DRIVE_ALARM" });
    assert.deepEqual(names(), ["alarm"]);
  });

  it("give one soft-limit when the card ramps down at it", async () => {
    const m = await machine({ axes: [{ ...X, max: 100, softLimitStop: "ramp" }] });
    const { seen } = subscribe(m, { events: ["soft-limit"] });
    m.library.set_soft_limit(0, 0, 2000, -2000);
    await assert.rejects(m.run("move", { axis: "x", position: 80 }), { code: "SOFT_LIMIT" });
    await m.pass(50);
    // The card tells the cause only at rest, so the event has the end of the ramp.
    assert.deepEqual(
      seen.map(({ position }) => position),
      [m.library.get_position(0, 0) / 100],
    );
  });

  it("give the latched position of a switch that is passed between two scans", async () => {
    const m = await machine({ layout: { 0: { latchSwitch: { from: 5003, to: 5004 } } } });
    const { seen } = subscribe(m, { events: ["latch"] });
    await m.run("move", { axis: "x", position: 100, speed: 200 });
    assert.deepEqual(
      seen.map((event) => [event.position, event.source]),
      [[50.03, source]],
    );
  });

  it("keep the edges of the chosen inputs in order while Node-RED is blocked for 200 ms", async () => {
    const m = await machine();
    const subscriber = subscribe(m, { events: ["input-on", "input-off"], channel: [1, 3] });
    subscriber.blocked = true;
    const expected = [];
    for (let count = 0; count < 51; count++) {
      const channel = 1 + (count % 3);
      await pulse(m, channel, "input", 2);
      if (channel !== 2) expected.push(["input-on", channel], ["input-off", channel]);
    }
    assert.deepEqual(
      subscriber.seen.map(({ event, channel }) => [event, channel]),
      expected,
    );
  });

  it("debounce inputs and switches, but never an alarm", async () => {
    const m = await machine({ enabled: false });
    const { names } = subscribe(m, { events: ["all"], axis: ["x"], debounce: 10 });
    for (const [address, signal] of [
      [1, "input"],
      [0, "home"],
    ] as const) {
      for (const [on, off] of [
        [3, 2],
        [9, 2],
        [15, 3],
        [4, 2],
        [2, 20],
      ])
        await pulse(m, address, signal, on, off);
    }
    await pulse(m, 0, "alarm", 2);
    assert.deepEqual(names(), ["input-on", "input-off", "home-switch", "alarm"]);
  });

  it("give one compare for a watch and for each trigger, to those who watch the axis", async () => {
    const m = await machine({ axes: [X, Z] });
    const ofZ = subscribe(m, { events: ["compare"], axis: ["z"] });
    const others = subscribe(m, { events: ["latch"] });
    for (const axis of ["x", "z"]) void m.start("armCompare", { action: "watch", axis, positions: [7.5] });
    void m.start("armCompare", { action: "trigger", axis: "z", positions: [2, 4, 9] });
    await m.settled(Promise.all(["x", "z"].map((axis) => m.start("move", { axis, position: 10 }))));
    assert.deepEqual([ofZ.seen.map(({ position }) => position), others.seen], [[2, 4, 7.5, 9], []]);
  });
});
