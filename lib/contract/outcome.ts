// Who sends a command, and how the command ends.

export type WhenBusy = "queue" | "replace" | "refuse";

export type AbortReason = "stopped" | "replaced" | "deploy" | "fault" | "lease";

export interface Outcome {
  outcome: "done" | "aborted";
  reason?: AbortReason;
  /** In units, by axis name. */
  positions: Record<string, number>;
  /** From its start to its end, without the wait in the queue. */
  duration: number;
}

/** Who asked. */
export interface Sender {
  /** The node's id. A deploy ends what its nodes began. */
  readonly owner: string;
  /** Rises with each message that reaches a node, so a stop can cancel commands that came before it. */
  readonly ticket: number;
}
