import type { JogRequest } from "../../contract/requests/axis";
import type { Job } from "../core/job";

export interface JogJob extends Job {
  /** The direction in which the jog reached the end of travel, or 0. */
  readonly blockedDirection: number;
  /** Returns false for a request that needs a new jog. */
  renew(request: JogRequest): boolean;
  /** Ramps down and ends as done. */
  release(): void;
}
