import assert from "node:assert/strict";
import fc from "fast-check";
import { GcodeError, scanAxes } from "../../lib/gcode";
import { MAX_DEPTH, MAX_TERMS } from "../../lib/gcode/expression";
import { MAX_NAMED } from "../../lib/gcode/parameters";
import { assertNear, assertRefused, ends } from "./read";

const valueOf = (text) => ends(`#1=3 #<two>=2\nG0 Y1 X${text}`)[0][0];

/** A tree, written with no more brackets than the rules of arithmetic need. Its value comes from the tree. */
const OPERATORS = [
  { token: "+", level: 1, apply: (a, b) => a + b },
  { token: "-", level: 1, apply: (a, b) => a - b },
  { token: "*", level: 2, apply: (a, b) => a * b },
  { token: "/", level: 2, apply: (a, b) => a / b },
  { token: " LT ", level: 0, apply: (a, b) => Number(a < b) },
];
const leaf = (text, value) => ({ text, value, level: 9, sound: true });
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 5 },
    fc.integer({ min: -40, max: 40 }).map((quarters) => leaf(String(quarters / 4), quarters / 4)),
    fc.constantFrom(leaf("#1", 3), leaf("-#<TWO>", -2), leaf("#[#<two> - 1]", 3)),
    tie("tree").map((one) => ({ ...leaf(`abs [${one.text}]`, Math.abs(one.value)), sound: one.sound })),
    {
      weight: 5,
      arbitrary: fc.tuple(tie("tree"), fc.constantFrom(...OPERATORS), tie("tree")).map(([a, op, b]) => {
        const [left, right] = [
          a.level < op.level ? `[${a.text}]` : a.text,
          b.level <= op.level ? `[${b.text}]` : b.text,
        ];
        const value = op.apply(a.value, b.value);
        return {
          text: left + op.token + right,
          value,
          level: op.level,
          sound: a.sound && b.sound && Number.isFinite(value),
        };
      }),
    },
  ),
}));

describe("G-code: expressions", () => {
  it("gives random expressions the value of their tree, or refuses a division by zero", () => {
    fc.assert(
      fc.property(tree, ({ text, value, sound }) => {
        if (!sound) assert.throws(() => valueOf(`[${text}]`), /has no result/);
        else if (Math.abs(value) < 1e9) assertNear(valueOf(`[${text}]`), value, 0);
      }),
      { seed: 114, numRuns: 1000 },
    );
  });

  it("reads or refuses any run of an expression's parts", () => {
    const parts = fc.constantFrom(
      ..."[ [ ] ] ] # #1 #<two> #<_x> #5221 < > = + - * ** / MOD EQ or 0 1 2.5 . 999999999 SIN[ atan[ ]/[ EXISTS[ sqrt[ exp[ ( ) , é X G".split(
        " ",
      ),
      " ",
    );
    let accepted = 0;
    fc.assert(
      fc.property(fc.array(parts, { maxLength: 9 }), (list) => {
        const text = `[${list.join("")}]`;
        try {
          assert.ok(Math.abs(valueOf(text)) < 1e9);
        } catch (error) {
          assert.ok(error instanceof GcodeError && error.line === 2, String(error));
          return assert.doesNotMatch(error.message, /undefined|NaN|Infinity/);
        }
        // The search for the axes must not refuse what the reader takes.
        Array.from(scanAxes(`#1=3 #<two>=2\nG0 Y1 X${text}`, new Set()));
        accepted++;
      }),
      { seed: 114, numRuns: 4000 },
    );
    assert.ok(accepted > 50, `only ${accepted} expressions were read`);
  });

  it("limits the depth, however it is reached", () => {
    assert.equal(valueOf(`${"[".repeat(MAX_DEPTH)}7${"]".repeat(MAX_DEPTH)}`), 7);
    assertRefused(`G0 X${"[".repeat(MAX_DEPTH + 1)}7${"]".repeat(MAX_DEPTH + 1)}`, 1, /nested more than 32/);
    for (const opening of ["[", "#", "-", "ABS[", "EXISTS[#"])
      assertRefused(`G0 X[${opening.repeat(8000)}`, 1, /nested more than 32/);
  });

  it("limits the size of a line's expressions, of a value, and of the parameters", () => {
    const sum = (count) => `[${Array(count).fill(1).join("+")}]`;
    assert.equal(ends(`G0 Y${sum(MAX_TERMS - 1)}\nX${sum(MAX_TERMS - 1)}`)[1][0], MAX_TERMS - 1);
    assertRefused(`G0 X${sum(MAX_TERMS / 2)} Y${sum(MAX_TERMS / 2)}`, 1, /more than 1000 values/);
    assertRefused("G0 X[10 ** 9]", 1, /too large/);
    assertRefused("#1=[10 ** 400]", 1, /\[10 \*\* 400\] has no result/);
    assertRefused(`#<${"n".repeat(101)}>=1`, 1, /no usable name/);
    const names = Array.from({ length: MAX_NAMED + 1 }, (_, at) => `#<n${at}>=1`);
    assertRefused(names.join("\n"), MAX_NAMED + 1, /named parameters/);
  });

  it("reads a work offset in millimetres, and refuses to set it or to read other state", () => {
    assert.deepEqual(ends("G0 X#5242", { workOffsets: [[], [0, 7]] }), [[7, 0, 0]]);
    assertRefused("#5221=4", 1, /cannot be set.*G10/);
    assertRefused("G0 X#5061", 1, /#5061 is not supported/);
  });

  it("sets no parameter on a deleted line", () => {
    assert.deepEqual(ends("#1=1\n/#1=2\nG0 X#1", { blockDelete: true }), [[1, 0, 0]]);
  });
});
