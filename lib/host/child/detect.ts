import { findCards } from "../../driver/find-cards";
import { MotionError } from "../../motion/errors";
import type { Request } from "../protocol";
import type { Bus } from "./bus";
import { send } from "./channel";

/** The one request that needs no open card. */
export function detectCards({ id }: Request, bus: Promise<Bus>): void {
  bus
    .then(({ library }) => send({ kind: "result", id, result: findCards(library) }))
    .catch((error: unknown) => send({ kind: "error", id, error: MotionError.from(error).data }));
}
