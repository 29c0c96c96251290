// The request to subscribe to events.
import type { EventName } from "../events";
import type { StopMode } from "./axis";

export interface ReactionRequest {
  reaction?: "none" | "stop" | "output";
  reactionAxis?: string[];
  reactionMode?: StopMode;
  reactionChannel?: number;
  reactionValue?: boolean;
}

export interface WatchEventsRequest extends ReactionRequest {
  /** `all` means every event that the model supports. */
  events: (EventName | "all")[];
  axis?: string[];
  channel?: (number | "all")[];
  /** In milliseconds. */
  debounce?: number;
}
