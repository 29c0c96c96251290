// Reads the field values for each input message, and runs the messages in the order of their arrival.
import type { NodeMessage } from "node-red";
import { Cancelled } from "../../lib/client/card-link";
import { MotionError } from "../../lib/contract/errors";
import type { Fields, ValuesOf } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { MessageTask, type Reply, type Send } from "./message-task";
import type { NodeInstance } from "./node-instance";
import { refuseMessage, type RefusalTraits } from "./refusal";
import type { NodeSpec } from "./spec";
import { namedAxes, ValueReader, type Reading } from "./values";

/** How many messages of one node may wait for a context store or an expression. */
const MAX_WAITING = 4096;

export interface InputHandler<F extends Fields> extends RefusalTraits<Partial<ValuesOf<F>>> {
  /** Its errors go to Catch nodes. */
  run(values: ValuesOf<F>, task: MessageTask): Reply | Promise<Reply>;
  /** True for a stop. It passes the messages that still wait for their values, and its requests are `urgent`. */
  isUrgent?(values: Partial<ValuesOf<F>>): boolean;
}

export class InputQueue<F extends Fields> {
  private readonly reader: ValueReader<F>;
  private readonly pending = new Set<MessageTask>();
  private lastWaiting: Promise<void> = Promise.resolve();
  private waitingCount = 0;

  constructor(
    private readonly instance: NodeInstance,
    private readonly spec: NodeSpec<F>,
    private readonly handler: InputHandler<F>,
  ) {
    this.reader = new ValueReader(instance.RED, instance.node, instance.config, spec.fields);
    instance.onClose(() => this.close());
  }

  receive(msg: NodeMessage, send: Send, done: (error?: Error) => void): void {
    const { statusLine } = this.instance;
    const task = new MessageTask(this.instance, this.spec, msg, send, done, (ended) => {
      this.pending.delete(ended);
      statusLine.pendingCount = this.pending.size;
    });
    this.pending.add(task);
    statusLine.pendingCount = this.pending.size;
    statusLine.error = undefined;
    const reading = this.reader.read(msg);
    if (reading instanceof Promise || (this.waitingCount > 0 && !this.handler.isUrgent?.(reading.values))) {
      this.enqueue(task, Promise.resolve(reading));
    } else this.run(task, reading);
    statusLine.refresh();
  }

  private enqueue(task: MessageTask, pending: Promise<Reading<F>>): void {
    const full = this.waitingCount >= MAX_WAITING;
    const ready = pending.then((reading) => {
      if (this.handler.isUrgent?.(reading.values)) return void this.run(task, reading);
      if (!full) return reading;
      const error = new MotionError("QUEUE_FULL", phrase("nodes.tooManyWaiting", { limit: MAX_WAITING }));
      return void this.run(task, { values: reading.values, error: reading.error ?? error });
    });
    if (full) return;
    this.waitingCount++;
    this.lastWaiting = Promise.all([ready, this.lastWaiting]).then(([reading]) => {
      this.waitingCount--;
      if (reading) this.run(task, reading);
    });
  }

  private run(task: MessageTask, reading: Reading<F>): void {
    if (task.ended) return;
    task.urgent = this.handler.isUrgent?.(reading.values);
    this.answer(task, reading).then(
      (reply) => task.finish(reply),
      (error: unknown) => task.fail(error),
    );
  }

  /** A refusal is sent at once where it can be, so that no later command passes it. */
  private async answer(task: MessageTask, reading: Reading<F>): Promise<Reply> {
    const { instance, handler } = this;
    // A missing card is reported before any error in a field.
    const { linkError } = instance;
    if (linkError) return refuseMessage(task, handler, reading.values, linkError);
    if (reading.error) return refuseMessage(task, handler, reading.values, reading.error);
    const { values } = reading;
    instance.statusLine.axes = namedAxes(values);
    try {
      return await handler.run(values, task);
    } catch (thrown) {
      const error = MotionError.from(thrown);
      const isBadStop = task.urgent && (error.code === "INVALID_INPUT" || error.code === "OUT_OF_RANGE");
      if (error instanceof Cancelled || (task.reachedCard && !isBadStop)) throw error;
      return refuseMessage(task, handler, values, error);
    }
  }

  /** The card aborts the commands that reached it. The node's wires may be gone by then, so log it now. */
  private close(): void {
    const { size } = this.pending;
    if (size > 0 && this.spec.outputs.includes("aborted")) {
      this.instance.warn(
        size === 1 ? phrase("nodes.deployAbortedOne") : phrase("nodes.deployAbortedMany", { count: size }),
      );
    }
    for (const task of [...this.pending]) if (!task.reachedCard) task.fail(new Cancelled());
  }
}
