// Motion is written as generators: each `yield` waits for the next scan. Unlike a promise, a generator runs
// inside the scan that saw the change, and one that is dropped never takes another step.
import type { Clock } from "../../driver/clock";

/** A step may yield this, to say that the next ones would do nothing while it holds. Whoever runs them may ignore it. */
export type Idle = () => boolean;
export type Steps<Result = void> = Generator<Idle | void, Result, void>;

/** Gives false when the time ran out first. */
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
  for (let left = all; ; yield) {
    left = left.filter((steps) => !steps.next().done);
    if (left.length === 0) return;
  }
}

export function* inOrder(all: readonly Steps<unknown>[]): Steps {
  for (const steps of all) yield* steps;
}
