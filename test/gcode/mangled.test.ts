import assert from "node:assert/strict";
import fc from "fast-check";
import { GcodeError } from "../../lib/gcode";
import { cases } from "../fixtures/gcode-judged.json";
import { assertNear, read } from "./read";

const machine = { start: [0, 0, 0, 0], toolLengths: { 1: 5, 2: 7 } };
const runs = { seed: 114, numRuns: 3000 };

/** Whether the source was accepted; either way, the outcome must be sound. */
function acceptsSoundly(source) {
  let steps;
  try {
    steps = read(source, machine);
  } catch (error) {
    assert.ok(error instanceof GcodeError, String(error));
    assert.doesNotMatch(error.message, /undefined|NaN/);
    return false;
  }
  // JSON would change NaN, Infinity, -0 and undefined.
  assert.deepEqual(JSON.parse(JSON.stringify(steps)), steps);
  for (const step of steps) if (step.to) assert.ok(step.feed === "rapid" || step.feed > 0);
  return true;
}

describe("G-code: properties", () => {
  it("reads or refuses mangled programs", () => {
    const programs = fc.constantFrom(...cases.filter((one) => one.moves).map((one) => one.program));
    const scraps = fc.oneof(
      fc.constantFrom(..."GMXYZAIJKRFPQLHNO0123456789.-+ ()[]#<>=*%;/\n\r\x1a\0", "", "9".repeat(400)),
      fc.string({ unit: "binary", maxLength: 2 }),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), scraps), { minLength: 1, maxLength: 4 });
    let accepted = 0;
    fc.assert(
      fc.property(
        programs,
        edits,
        fc.constantFrom("utf8", "utf16le", "latin1"),
        (text, changes, encoding) => {
          for (const [place, cut, scrap] of changes) {
            const at = place % (text.length + 1);
            text = text.slice(0, at) + scrap + text.slice(at + cut);
          }
          if (acceptsSoundly(text)) accepted++;
          acceptsSoundly(Buffer.from(text, encoding));
        },
      ),
      runs,
    );
    assert.ok(accepted > 100, `only ${accepted} programs reached the end`);
  });

  it("reads or refuses any bytes", () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => void acceptsSoundly(bytes)),
      runs,
    );
  });

  it("states an angle that turns an arc's start onto its end, by centre and by radius", () => {
    const degrees = fc.integer({ min: 1, max: 359 });
    fc.assert(
      fc.property(degrees, degrees, fc.boolean(), (from, sweep, ccw) => {
        const point = (angle) => [Math.cos, Math.sin].map((part) => 10 * part((angle * Math.PI) / 180));
        const [i, j] = point(from).map((value) => (-value).toFixed(12));
        const [x, y] = point(from + (ccw ? sweep : -sweep)).map((value) => value.toFixed(12));
        for (const words of [`I${i} J${j}`, sweep > 180 ? "R-10" : "R10"]) {
          const [arc] = read(`G${ccw ? 3 : 2} X${x} Y${y} ${words} F60`, { start: point(from) });
          assertNear([arc.angle, arc.turns, ...arc.center], [(sweep * Math.PI) / 180, 0, 0, 0], 1e-5);
        }
      }),
      { ...runs, numRuns: 500 },
    );
  });
});
