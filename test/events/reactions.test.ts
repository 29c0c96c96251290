import assert from "node:assert/strict";
import { everyWay, pulse, subscribe } from "../support/events";
import { machine as plainMachine } from "../support/machine";

const ON_SENSOR = { events: ["input-on"], channel: [1] };
const LAMP = { reaction: "output", reactionChannel: 2, reactionValue: true };

everyWay("a reaction", (machine) => {
  it("stops the chosen axes in the scan that saw the event, and empties their queues", async () => {
    const m = await machine();
    subscribe(m, { ...ON_SENSOR, reaction: "stop", reactionAxis: ["x"] });
    const moves = [100, 0].map((position) => m.start("move", { axis: "x", position }));
    const other = m.start("move", { axis: "y", position: 30 });
    await m.pass(300);
    m.sim.trip(1, "input", true);
    m.clock.advance(1);
    // The ramp's time is rounded to what the chip can do.
    const stops = m.callsOf(/_stop$/).map((call) => call.with(-1, Number(call.at(-1).toFixed(2))));
    assert.deepEqual(stops, [["sd_stop", 0, 0, 0.1]]);
    for (const move of moves) assert.equal((await m.settled(move)).reason, "stopped");
    assert.equal((await m.settled(other)).outcome, "done");
    assert.equal((await m.run("move", { axis: "x", position: 0 })).outcome, "done");
  });

  it("can hold the axes until a reset", async () => {
    const m = await machine();
    subscribe(m, { ...ON_SENSOR, reaction: "stop", reactionMode: "emergency" });
    await pulse(m, 1, "input", 2);
    assert.deepEqual([m.status("x").fault.code, m.status("y").state], ["EMERGENCY_STOP", "error-stop"]);
  });

  it("does not turn the fault that caused it into a plain abort", async () => {
    const m = await machine();
    subscribe(m, { events: ["alarm"], reaction: "stop" });
    const [x, y] = ["x", "y"].map((axis) => m.start("move", { axis, position: 100 }));
    await m.pass(300);
    await pulse(m, 0, "alarm", 0, 1);
    await assert.rejects(m.settled(x), { code: "DRIVE_ALARM" });
    assert.equal((await m.settled(y)).reason, "stopped");
  });

  it("sets an output, but not against the safe values", async () => {
    const m = await machine();
    const { names } = subscribe(m, { events: ["stopped"], ...LAMP });
    await m.run("move", { axis: "x", position: 1 });
    assert.equal(m.sim.gpioOutput(2), true);
    void m.start("move", { axis: "x", position: 100 });
    await m.pass(300);
    await m.settled(m.card.makeSafe("stopped"));
    assert.deepEqual([names(), m.sim.gpioOutput(2)], [["stopped", "stopped"], false]);
  });
});

describe("a full event buffer", () => {
  it("still reacts, and then gives the count that it lost before any later event", async () => {
    const m = await plainMachine();
    const subscriber = subscribe(m, { ...ON_SENSOR, reaction: "stop" });
    subscriber.blocked = true;
    for (let count = 0; count < 4096 + 9; count++) await pulse(m, 1, "input", 1);
    const move = m.start("move", { axis: "x", position: 100 });
    await m.pass(200);
    await pulse(m, 1, "input", 1);
    assert.equal((await m.settled(move)).reason, "stopped");
    assert.equal(subscriber.seen.length, 4096);
    subscriber.blocked = false;
    await pulse(m, 1, "input", 2);
    assert.deepEqual(
      subscriber.seen.slice(4096).map(({ event, count }) => [event, count]),
      [
        ["overflow", 10],
        ["input-on", undefined],
      ],
    );
  });
});
