// The line from which a path that has ended early can start again.
import { MotionError } from "../../lib/contract/errors";
import { phrase } from "../../lib/contract/phrase";
import type { PathNotice, PathOutcome } from "../../lib/contract/requests/path";

/** The driver process tells the line at the end. If it cannot, its last notice gives an earlier one. */
export class ReachedLine {
  private reported: number | undefined;

  constructor(private readonly startLine = 1) {}

  note(notice: PathNotice): void {
    if (notice.topic === "progress") this.reported = notice.payload.line;
    else if (notice.topic === "state" || notice.topic === "failed") this.reported = notice.line;
  }

  addTo(outcome: PathOutcome): PathOutcome {
    if (outcome.outcome === "done") return outcome;
    return { ...outcome, line: outcome.line || this.reported || this.startLine };
  }

  /** An error before the start stays as it is: its line, if it has one, is the faulty line. */
  addToError(thrown: unknown): unknown {
    const line = this.reported;
    if (!line) return thrown;
    const { code, text, cause } = MotionError.from(thrown);
    const more = { ...(cause as object | undefined), line, started: true };
    return new MotionError(code, phrase("nodes.pathEndedInLine", { error: text, line }), more);
  }
}
