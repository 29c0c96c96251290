import { MotionError } from "../contract/errors";
import type { Request } from "../contract/protocol";
import type { Bus } from "./bus";
import { send } from "./channel";
import { findCards } from "./find-cards";

/** The one request that needs no open card. */
export function detectCards({ id }: Request, bus: Promise<Bus>): void {
  bus
    .then(({ library }) => send({ kind: "result", id, result: findCards(library) }))
    .catch((error: unknown) => send({ kind: "error", id, error: MotionError.from(error).data }));
}
