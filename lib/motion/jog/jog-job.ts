import type { JogRequest } from "../../contract/requests/axis";
import type { Job } from "../core/job";

export interface JogJob extends Job {
  /** The direction in which it ran out of room, or 0. */
  readonly blockedDirection: number;
  /** Gives false for a request that needs a jog of its own. */
  renew(request: JogRequest): boolean;
  /** Ramps down and ends as done. */
  release(): void;
}
