import assert from "node:assert/strict";
import { MotionError } from "../../lib/contract/errors";

/** `assert.throws` for the words that a user gets. The driver's own errors hold only a key and values. */
export function assertThrowsInWords(action: () => unknown, expected: RegExp | { message: string }) {
  assert.throws(() => {
    try {
      action();
    } catch (error) {
      throw MotionError.from(error);
    }
  }, expected);
}
