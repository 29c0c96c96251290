// Stores the work offsets that a running program sets with G10.
import { MotionError } from "../../lib/contract/errors";
import { about, phrase } from "../../lib/contract/phrase";
import type { OffsetNotice } from "../../lib/contract/requests/path";
import type { MessageTask } from "../shared/message-task";
import type { MachineOffsets } from "../shared/offsets";

export class ProgramOffsets {
  /** Writes end in their order, so the last one stands for all. */
  private lastWrite: Promise<void> | undefined;
  private failure: MotionError | undefined;

  constructor(
    private readonly offsets: MachineOffsets,
    private readonly task: MessageTask,
  ) {}

  add({ line, name, origin }: OffsetNotice): void {
    const { offsets, task } = this;
    this.lastWrite = offsets
      .change({ workOffsets: { [name]: origin } }, task.cycle)
      .catch((thrown: unknown) => {
        if (this.failure) return;
        const { code, text: reason } = MotionError.from(thrown);
        this.failure = new MotionError(
          code,
          about(phrase("prefix.line", { line }), phrase("offsets.notStored", { reason })),
        );
        task.instance.warn(this.failure.text);
      });
  }

  /** The flow's next program must not run on an old offset. A Node-RED that can store nothing only warns. */
  async all(): Promise<void> {
    await this.lastWrite;
    if (this.failure && this.failure.code !== "NOT_SUPPORTED") throw this.failure;
  }
}
