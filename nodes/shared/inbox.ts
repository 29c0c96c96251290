// Takes a node's messages: reads their values, keeps their order, and sees that each ends once.
import type { NodeMessage } from "node-red";
import { Cancelled } from "../../lib/client/card-link";
import { MotionError } from "../../lib/contract/errors";
import type { Fields, ValuesOf } from "../../lib/contract/fields";
import type { CardUser } from "./card-user";
import type { NodeSpec } from "./spec";
import { Turn, type Reply, type Send } from "./turn";
import { axesIn, ValueReader } from "./values";

/** Messages of one node that may wait for a context store or an expression. */
const EVALUATION_LIMIT = 4096;

export interface InputHandler<F extends Fields> {
  /** What it throws goes to Catch. */
  run(values: ValuesOf<F>, turn: Turn): Reply | Promise<Reply>;
  /** Whether a message goes ahead of earlier ones whose values are still being read. A stop does. */
  overtakes?(values: ValuesOf<F>): boolean;
}

export class Inbox<F extends Fields> {
  private readonly reader: ValueReader<F>;
  private readonly open = new Set<Turn>();
  private lastInLine: Promise<void> = Promise.resolve();
  private inLine = 0;

  constructor(
    private readonly user: CardUser,
    private readonly spec: NodeSpec<F>,
    private readonly handler: InputHandler<F>,
  ) {
    this.reader = new ValueReader(user.RED, user.node, user.config, spec.fields);
    user.onClose(() => this.close());
  }

  take(msg: NodeMessage, send: Send, done: (error?: Error) => void): void {
    const { line } = this.user;
    const turn = new Turn(this.user, this.spec, msg, send, done, (ended) => {
      this.open.delete(ended);
      line.open = this.open.size;
    });
    this.open.add(turn);
    line.open = this.open.size;
    line.error = undefined;
    try {
      // A missing card is the first thing to mend, so it is named first.
      void this.user.link;
      const values = this.reader.read(msg);
      if (values instanceof Promise || (this.inLine > 0 && !this.handler.overtakes?.(values))) {
        this.lineUp(turn, Promise.resolve(values));
      } else this.run(turn, values);
    } catch (error) {
      turn.fail(error);
    }
    line.refresh();
  }

  private lineUp(turn: Turn, reading: Promise<ValuesOf<F>>): void {
    const full = this.inLine >= EVALUATION_LIMIT;
    const held = reading
      .then((values) => {
        if (this.handler.overtakes?.(values)) return void this.run(turn, values);
        if (!full) return values;
        const sentence = `${EVALUATION_LIMIT} messages are waiting for their values already. Send them more slowly.`;
        throw new MotionError("QUEUE_FULL", sentence);
      })
      .catch((error: unknown) => void turn.fail(error));
    if (full) return;
    this.inLine++;
    this.lastInLine = Promise.all([held, this.lastInLine]).then(([values]) => {
      this.inLine--;
      if (values) this.run(turn, values);
    });
  }

  private run(turn: Turn, values: ValuesOf<F>): void {
    if (turn.over) return;
    this.user.line.axes = axesIn(values);
    new Promise<Reply>((resolve) => resolve(this.handler.run(values, turn))).then(
      (reply) => turn.finish(reply),
      (error: unknown) => turn.fail(error),
    );
  }

  /** Those that reached the card are ended by it. Their wires may be gone by then, so the log is told now. */
  private close(): void {
    const { size } = this.open;
    if (size > 0 && this.spec.outputs.includes("aborted")) {
      this.user.node.warn(`A deploy or a shutdown aborted ${size} ${size === 1 ? "command" : "commands"}.`);
    }
    for (const turn of [...this.open]) if (!turn.reachedCard) turn.fail(new Cancelled());
  }
}
