// Motion is written as generators: each `yield` waits for the next scan. Unlike a promise, a generator runs inside
// the scan that saw the change, and a dropped generator never takes another step.
import type { Clock } from "../../driver/clock";

/** A step may yield this check. While it returns true, the next steps would do nothing and may be skipped. */
export type IdleCheck = () => boolean;
export type Steps<Result = void> = Generator<IdleCheck | void, Result, void>;

/** Returns false if the time ran out first. */
export function* until(clock: Clock, condition: () => boolean, timeout = Infinity): Steps<boolean> {
  const deadline = clock.now() + timeout;
  while (!condition()) {
    if (clock.now() >= deadline) return false;
    yield;
  }
  return true;
}

export function* wait(clock: Clock, milliseconds: number): Steps {
  yield* until(clock, () => false, milliseconds);
}

export function* together(all: readonly Steps<unknown>[]): Steps {
  for (let unfinished = all; ; yield) {
    unfinished = unfinished.filter((steps) => !steps.next().done);
    if (unfinished.length === 0) return;
  }
}

export function* inOrder(all: readonly Steps<unknown>[]): Steps {
  for (const steps of all) yield* steps;
}
