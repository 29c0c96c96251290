import assert from "node:assert/strict";
import { readCard } from "../../lib/contract/card-settings";

const withAxis = (axis: object) => readCard({ name: "gantry", axes: [{ index: 0, name: "x", ...axis }] });

describe("a card's settings", () => {
  it("may all be missing", () => {
    const { backend, cardNo, model, timeScale, blending, allowRawCalls, watchdog, axes } = readCard({
      id: "c",
    });
    assert.deepEqual(
      [backend, cardNo, model, timeScale, blending, allowRawCalls, watchdog, axes],
      ["simulator", 0, "PCE-M114GM", 1, true, false, 5000, []],
    );
    const [axis] = withAxis({}).axes;
    assert.deepEqual(
      [axis.unit, axis.pulsesPerUnit, axis.startSpeed, axis.requireHoming, axis.homeMode, axis.min],
      ["pulse", 1, 0, true, 1, undefined],
    );
    assert.ok(axis.creepSpeed > 0 && axis.speed <= axis.maxSpeed);
  });

  it("blend on a real card too, unless that was turned off", () => {
    assert.equal(readCard({ backend: "Library " }).blending, true);
    assert.equal(readCard({ backend: "library", blending: "" }).blending, true);
    assert.equal(readCard({ backend: "library", blending: false }).blending, false);
  });

  it("ignore arcReversed and latchBase, which saved flows may hold", () => {
    assert.deepEqual(readCard({ arcReversed: true, latchBase: "0" }), readCard({}));
  });

  it("may be saved as strings, and blank", () => {
    const [axis] = withAxis({
      index: "1",
      pulsesPerUnit: " 625 ",
      min: "",
      max: "0",
      requireHoming: "false",
    }).axes;
    assert.deepEqual(
      [axis.index, axis.pulsesPerUnit, axis.min, axis.max, axis.requireHoming],
      [1, 625, undefined, 0, false],
    );
  });

  for (const [axis, message] of [
    [{ name: "12" }, /may not be a number/],
    [{ name: "All" }, /be "all"/],
    [{ name: "x,y" }, /hold a comma/],
    [{ pulsesPerUnit: "1,5" }, /pulsesPerUnit cannot be "1,5"/],
    [{ pulsesPerUnit: 0 }, /above 0/],
    [{ speed: 50, maxSpeed: 40 }, /speed 50 is above maxSpeed 40/],
    [{ pulsesPerUnit: 1000, maxSpeed: 7000 }, /more than the card's 6553500/],
    [{ min: 5, max: 5 }, /min 5 is not below max 5/],
    [{ max: 2e8 }, /beyond the card's counter/],
    [{ index: 4 }, /has no axis 4/],
    [{ homeMode: 13 }, /homeMode cannot be 13/],
    [{ ringLength: 360, pulsesPerUnit: 27.777 }, /whole number of pulses/],
    [{ slowDown: "slow" }, /must be above 0/],
  ] as const) {
    it(`refuse an axis with ${JSON.stringify(axis)}`, () => {
      assert.throws(() => withAxis(axis), { message });
      assert.throws(() => withAxis(axis), { message: /^Card "gantry": axis / });
    });
  }

  it("refuse two axes with one name or one index", () => {
    const x = { index: 0, name: "x" };
    assert.throws(() => readCard({ axes: [x, { index: 1, name: "X" }] }), /share a name/);
    assert.throws(() => readCard({ axes: [x, { index: 0, name: "y" }] }), /share index 0/);
  });
});
