import assert from "node:assert/strict";
import { readCard } from "../../lib/contract/card-settings";

const AXES = [{ index: 0, name: "x" }];
const VALVE = { name: "valve", channel: 0 };
const read = (tables: object) => readCard({ name: "c", axes: AXES, outputs: [VALVE], ...tables });

describe("a card's tables", () => {
  it("are empty in a card of the first release, and take numbers as the editor saves them", () => {
    assert.deepEqual(readCard({ axes: AXES }).interlocks, []);
    const [door] = read({
      inputs: [{ name: " door ", channel: "", slave: "1", bit: "9", debounce: "5" }],
    }).inputs;
    assert.deepEqual(
      [door.name, door.channel, door.ring, door.slave, door.bit, door.debounce],
      ["door", undefined, 0, 1, 9, 5],
    );
  });

  const REFUSED: [object, RegExp][] = [
    ...["5", "all", "Start", "not ready", "a,b", "a<=b", "in and out"].map((name) => [
      { inputs: [{ name }] },
      /Rename it/,
    ]),
    [{ inputs: [{ name: "X" }] }, /"X" is used twice/],
    [{ inputs: [{ name: "a", channel: 0 }] }, /input "a": channel cannot be 0/],
    [{ inputs: [{ name: "a", channel: 1, slave: 1, bit: 0 }] }, /both a channel and/],
    [{ inputs: [{ name: "a", slave: 1 }] }, /both a slave and a bit/],
    [{ inputs: [{ name: "a", follows: "valv" }] }, /input "a": there is no input, output or flag "valv"/],
    [{ inputs: [null] }, /input 1: the row is null/],
    [{ inputs: "door" }, /not a list/],
    [{ inputs: Array.from({ length: 513 }, (_, n) => ({ name: `i${n}` })) }, /more than 512/],
    [{ outputs: [{ name: "a" }] }, /no address/],
    [{ outputs: [VALVE, { ...VALVE, name: "b" }] }, /share an address/],
    [{ outputs: [{ ...VALVE, shows: "running" }] }, /shows cannot be/],
    [{ outputs: [{ ...VALVE, blink: true }] }, /can blink/],
    [{ model: "PCE-M118GL" }, /has no GPIO/],
    [{ model: "PCE-M114GL", inputs: [{ name: "a", ring: 1, slave: 0, bit: 0 }] }, /ring 1/],
    [{ interlocks: [{ guards: "y", needs: "valve" }] }, /interlock 1: there is no axis or output "y"/],
    [{ interlocks: [{ guards: "x" }] }, /needs is empty/],
    [{ interlocks: [{ guards: "x", needs: "x" }] }, /x is an axis/],
    [{ interlocks: [{ guards: "x", needs: "valve", when: "z >= 1" }] }, /no axis "z"/],
    [{ interlocks: [{ guards: "cycle", needs: "valve", mode: "manual" }] }, /cannot guard "cycle"/],
  ];
  for (const [tables, message] of REFUSED) {
    it(`refuse ${JSON.stringify(tables).slice(0, 90)}`, () => assert.throws(() => read(tables), { message }));
  }
});
