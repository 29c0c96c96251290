// What is kept of a run, and the steps that every run ends with.
import type { Call, Run, Step } from "./runs";

/** The time in ms, then the true position and speed of each axis up to the last that moved. */
export type Sample = number[];

export interface Recording {
  /** What each call that reads or that was refused gave. */
  answers: number[];
  /** Spread over the motion. The last but one shows the speed that it ended at, and the last the rest. */
  samples: Sample[];
  /** Whether the library gave the chip something that its manual forbids. */
  misused: boolean;
}

/** Each call takes this long, so that the reference card's journal keeps their order. */
export const CALL_MS = 0.002;

const LONGEST_RUN_MS = 4000;
const LAST_READS = ["motion_done", "check_error", "get_command", "get_position", "get_target_pos"];

export function stepsOf({ steps }: Run): Step[] {
  return [...steps, LONGEST_RUN_MS, ...LAST_READS.map((name): Call => [name, 0])];
}

export function isRead(name: string) {
  return /^(get_|check_|motion_done)/.test(name);
}
