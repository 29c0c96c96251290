// Who sends a command, and how the command ends.

export type WhenBusy = "queue" | "replace" | "refuse";

export type AbortReason = "stopped" | "replaced" | "deploy" | "fault" | "lease";

export interface Outcome {
  outcome: "done" | "aborted";
  reason?: AbortReason;
  /** In units, by axis name. */
  positions: Record<string, number>;
  /** Milliseconds from the command's start to its end, without the wait in the queue. */
  duration: number;
}

export interface Sender {
  /** The node's id. A deploy aborts the commands of the nodes that it replaces. */
  readonly owner: string;
  /** The message's sequence number. A stop cancels the commands with a lower one. */
  readonly ticket: number;
  /** The message's `m114Cycle`. A command without it is manual. */
  readonly cycle?: string;
}
