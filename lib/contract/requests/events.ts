// The request to subscribe to events.
import type { EventName } from "../events";
import type { StopMode } from "./axis";

export interface ReactionRequest {
  reaction?: "none" | "stop" | "output";
  reactionAxis?: string[];
  reactionMode?: StopMode;
  /** A GPIO channel, or the name of an output. */
  reactionChannel?: number | string;
  reactionValue?: boolean;
}

export interface WatchEventsRequest extends ReactionRequest {
  /** `all` means every event that the model supports. */
  events: (EventName | "all")[];
  axis?: string[];
  /** GPIO channels, names of inputs, or `all`, which is every GPIO channel. */
  channel?: (number | string)[];
  /** In milliseconds. */
  debounce?: number;
}
