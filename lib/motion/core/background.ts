import { MotionError } from "../../contract/errors";
import { phrase } from "../../contract/phrase";
import type { Card } from "./card";
import type { Caller } from "./job";
import type { Steps } from "./steps";

/** Runs steps in the card's scan without reserving an axis. Resolves to undefined if the caller cancels first. */
export function runInBackground<Result>(
  card: Card,
  steps: Steps<Result>,
  caller: Pick<Caller, "onCancel">,
): Promise<Result | undefined> {
  let detach: () => void;
  return new Promise<Result | undefined>((resolve, reject) => {
    const scan = (): void => {
      try {
        const step = steps.next();
        if (step.done) resolve(step.value);
      } catch (error) {
        reject(MotionError.from(error));
      }
    };
    const close = (): void => reject(card.error("CARD_OFFLINE", phrase("card.closed")));
    detach = card.attach({ watching: true, scan, close });
    caller.onCancel(() => resolve(undefined));
  }).finally(() => detach());
}
