// Reads the field values for each input message, and runs the messages in the order of their arrival.
import type { NodeMessage } from "node-red";
import { Cancelled } from "../../lib/client/card-link";
import { MotionError } from "../../lib/contract/errors";
import type { Fields, ValuesOf } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { MessageTask, type Reply, type Send } from "./message-task";
import type { NodeInstance } from "./node-instance";
import type { NodeSpec } from "./spec";
import { namedAxes, ValueReader } from "./values";

/** How many messages of one node may wait for a context store or an expression. */
const MAX_WAITING = 4096;

export interface InputHandler<F extends Fields> {
  /** Its errors go to Catch nodes. */
  run(values: ValuesOf<F>, task: MessageTask): Reply | Promise<Reply>;
  /** True for a stop. It passes the messages that still wait for their values, and its requests are `urgent`. */
  isUrgent?(values: ValuesOf<F>): boolean;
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
    try {
      // Throws if the card is missing, which is reported before any error in a field.
      void this.instance.link;
      const values = this.reader.read(msg);
      if (values instanceof Promise || (this.waitingCount > 0 && !this.handler.isUrgent?.(values))) {
        this.enqueue(task, Promise.resolve(values));
      } else this.run(task, values);
    } catch (error) {
      task.fail(error);
    }
    statusLine.refresh();
  }

  private enqueue(task: MessageTask, reading: Promise<ValuesOf<F>>): void {
    const full = this.waitingCount >= MAX_WAITING;
    const ready = reading
      .then((values) => {
        if (this.handler.isUrgent?.(values)) return void this.run(task, values);
        if (!full) return values;
        throw new MotionError("QUEUE_FULL", phrase("nodes.tooManyWaiting", { limit: MAX_WAITING }));
      })
      .catch((error: unknown) => void task.fail(error));
    if (full) return;
    this.waitingCount++;
    this.lastWaiting = Promise.all([ready, this.lastWaiting]).then(([values]) => {
      this.waitingCount--;
      if (values) this.run(task, values);
    });
  }

  private run(task: MessageTask, values: ValuesOf<F>): void {
    if (task.ended) return;
    this.instance.statusLine.axes = namedAxes(values);
    task.urgent = this.handler.isUrgent?.(values);
    new Promise<Reply>((resolve) => resolve(this.handler.run(values, task))).then(
      (reply) => task.finish(reply),
      (error: unknown) => task.fail(error),
    );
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
