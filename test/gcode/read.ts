import assert from "node:assert/strict";
import { inWords } from "../../lib/contract/phrase";
import { GcodeError, GcodeReader } from "../../lib/gcode";

export function read(source, options = {}) {
  return [...new GcodeReader(source, { start: [0, 0, 0], ...options })].flat();
}

export function ends(source, options = {}) {
  return read(source, options).flatMap((step) => ("to" in step ? [step.to] : []));
}

export function assertRefused(source, line, text = /./, options = {}) {
  assert.throws(
    () => read(source, options),
    (error) => {
      assert.ok(error instanceof GcodeError, String(error));
      assert.equal(error.line, line, error.message);
      assert.match(error.message, text);
      assert.equal(inWords(error.text), error.message);
      return true;
    },
  );
}

export function assertNear(actual, expected, within = 1e-9) {
  const [got, wanted] = [[actual].flat(2), [expected].flat(2)];
  const near =
    got.length === wanted.length && got.every((value, at) => Math.abs(value - wanted[at]) <= within);
  assert.ok(near, `${JSON.stringify(actual)} is not ${JSON.stringify(expected)}`);
}
