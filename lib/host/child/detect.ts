import { findCards } from "../../driver/find-cards";
import type { DetectedCard } from "../../driver/find-cards";
import type { Card } from "../../motion/card";
import { MotionError } from "../../motion/errors";
import type { Request } from "../protocol";
import type { Bus } from "./bus";
import { send } from "./channel";

/** Only reads, since the library is in use. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- It gives the request its type.
export function detectCards({ library }: Card, _request: object): DetectedCard[] {
  return findCards(library, { initialise: false });
}

/** The same request, in a process that was started for it alone and has no card open. */
export function detectAlone({ id }: Request, bus: Promise<Bus>): void {
  bus
    .then(({ library }) => send({ kind: "result", id, result: findCards(library, { initialise: true }) }))
    .catch((error: unknown) => send({ kind: "error", id, error: MotionError.from(error).data }));
}
