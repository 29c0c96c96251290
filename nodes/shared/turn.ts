import type { NodeMessage } from "node-red";
import { Cancelled, type AskOptions } from "../../lib/client/card-link";
import { takeTicket } from "../../lib/client/tickets";
import { MotionError } from "../../lib/contract/errors";
import type { Operation, RequestOf, ResultOf } from "../../lib/contract/operations";
import type { Outcome, Sender } from "../../lib/contract/outcome";
import type { CardUser } from "./card-user";
import type { NodeSpec } from "./spec";

export type Send = (outputs: (NodeMessage | NodeMessage[] | null)[]) => void;

/** How a message ends. `text` is for the status line. */
export type Reply = { text?: string } & (
  | { /** A command's result, for `msg.m114`. */ outcome: Outcome; payload?: unknown }
  | { /** A reader's answer. */ payload: unknown }
  | { /** Several answers, each set on a copy of the message. */ each: readonly Partial<NodeMessage>[] }
);

/** One message's way through a node, from its arrival to its one end. */
export class Turn implements Sender {
  readonly owner: string;
  readonly ticket = takeTicket();
  /** Whether it has asked the card for anything. */
  reachedCard = false;
  private ended = false;

  constructor(
    readonly user: CardUser,
    private readonly spec: NodeSpec,
    readonly msg: NodeMessage,
    private readonly send: Send,
    private readonly done: (error?: Error) => void,
    private readonly onEnd: (turn: Turn) => void,
  ) {
    this.owner = user.node.id;
  }

  get over(): boolean {
    return this.ended;
  }

  ask<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    options?: AskOptions<Name>,
  ): Promise<ResultOf<Name>> {
    if (this.user.closed) throw new Cancelled();
    this.reachedCard = true;
    return this.user.link.ask(operation, request, this, options);
  }

  /** Sends a message of the node's own making, such as progress, on the output of this name. */
  emit(output: string, msg: NodeMessage | NodeMessage[]): void {
    this.user.guard(() => this.send(this.spec.outputs.map((name) => (name === output ? msg : null))));
  }

  finish(reply: Reply): void {
    const { msg, spec, user } = this;
    const aborted = "outcome" in reply && reply.outcome.outcome === "aborted";
    if (aborted && !spec.outputs.includes("aborted")) {
      const sentence = `The command was aborted (${reply.outcome.reason}) before it was done. Send it again.`;
      return this.fail(new MotionError("BUSY", sentence));
    }
    if (!this.end()) return;
    user.line.text = reply.text;
    if ("outcome" in reply) Object.assign(msg, { m114: reply.outcome });
    if ("payload" in reply) msg.payload = reply.payload;
    const copy = (part: Partial<NodeMessage>): NodeMessage =>
      Object.assign(user.RED.util.cloneMessage(msg), part);
    user.guard(() =>
      this.emit(aborted ? "aborted" : (spec.outputs[0] ?? ""), "each" in reply ? reply.each.map(copy) : msg),
    );
    user.guard(() => this.done());
    user.line.refresh();
  }

  fail(thrown: unknown): void {
    if (thrown instanceof Cancelled && this.spec.outputs.includes("aborted")) {
      return this.finish({ outcome: { outcome: "aborted", reason: "deploy", positions: {}, duration: 0 } });
    }
    if (!this.end()) return;
    const { user } = this;
    const error = MotionError.from(thrown);
    user.line.error = error;
    user.guard(() => this.done(error));
    user.line.refresh();
  }

  /** Gives false if it had ended before. */
  private end(): boolean {
    if (this.ended) return false;
    this.ended = true;
    this.onEnd(this);
    return true;
  }
}
