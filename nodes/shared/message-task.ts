import type { NodeMessage } from "node-red";
import { Cancelled, type AskOptions } from "../../lib/client/card-link";
import { takeTicket } from "../../lib/client/tickets";
import { MotionError } from "../../lib/contract/errors";
import type { Operation, RequestOf, ResultOf } from "../../lib/contract/operations";
import type { Outcome, Sender } from "../../lib/contract/outcome";
import { phrase, type TextValue } from "../../lib/contract/phrase";
import type { NodeInstance } from "./node-instance";
import type { NodeSpec } from "./spec";

export type Send = (outputs: (NodeMessage | NodeMessage[] | null)[]) => void;

/** How a message ends. `text` is for the status line. */
export type Reply = { text?: TextValue } & (
  | { /** A command's result, for `msg.m114`. */ outcome: Outcome; payload?: unknown }
  | { /** A value that was read, for `msg.payload`. */ payload: unknown }
  | { /** Several answers, each set on a copy of the message. */ each: readonly Partial<NodeMessage>[] }
);

/** Longer than any real id. */
const MAX_CYCLE_ID_LENGTH = 128;

/** A damaged id must not make a command manual, so it becomes an id that no cycle has. */
function cycleOf({ m114Cycle: id }: NodeMessage): string | undefined {
  if (id === undefined || id === null) return undefined;
  return typeof id === "string" && id.length <= MAX_CYCLE_ID_LENGTH ? id : "?";
}

/** The work on one input message. It ends exactly once, with `finish` or `fail`. */
export class MessageTask implements Sender {
  readonly owner: string;
  readonly ticket = takeTicket();
  readonly cycle: string | undefined;
  /** Whether a request was sent to the card. */
  reachedCard = false;
  urgent: boolean | undefined;
  ended = false;

  constructor(
    readonly instance: NodeInstance,
    private readonly spec: NodeSpec,
    readonly msg: NodeMessage,
    private readonly send: Send,
    private readonly done: (error?: Error) => void,
    private readonly onEnd: (task: MessageTask) => void,
  ) {
    this.owner = instance.node.id;
    this.cycle = cycleOf(msg);
  }

  ask<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    options?: AskOptions<Name>,
  ): Promise<ResultOf<Name>> {
    if (this.instance.closed) throw new Cancelled();
    this.reachedCard = true;
    return this.instance.link.ask(operation, request, this, { urgent: this.urgent, ...options });
  }

  /** Sends a message on the output of this name. */
  emit(output: string, msg: NodeMessage | NodeMessage[]): void {
    this.instance.catchErrors(() =>
      this.send(this.spec.outputs.map((name) => (name === output ? msg : null))),
    );
  }

  finish(reply: Reply): void {
    const { msg, spec, instance } = this;
    const aborted = "outcome" in reply && reply.outcome.outcome === "aborted";
    if (aborted && !spec.outputs.includes("aborted")) {
      const reason = String(reply.outcome.reason);
      return this.fail(new MotionError("BUSY", phrase("nodes.commandAborted", { reason })));
    }
    if (!this.end()) return;
    instance.statusLine.text = reply.text;
    if ("outcome" in reply) Object.assign(msg, { m114: reply.outcome });
    if ("payload" in reply) msg.payload = reply.payload;
    const copy = (part: Partial<NodeMessage>): NodeMessage =>
      Object.assign(instance.RED.util.cloneMessage(msg), part);
    instance.catchErrors(() =>
      this.emit(aborted ? "aborted" : (spec.outputs[0] ?? ""), "each" in reply ? reply.each.map(copy) : msg),
    );
    instance.catchErrors(() => this.done());
    instance.statusLine.refresh();
  }

  fail(thrown: unknown): void {
    if (thrown instanceof Cancelled && this.spec.outputs.includes("aborted")) {
      return this.finish({ outcome: { outcome: "aborted", reason: "deploy", positions: {}, duration: 0 } });
    }
    if (!this.end()) return;
    const { instance } = this;
    const error = MotionError.from(thrown);
    instance.statusLine.error = error;
    instance.catchErrors(() => this.done(error));
    instance.statusLine.refresh();
  }

  /** Returns false if the task has ended already. */
  private end(): boolean {
    if (this.ended) return false;
    this.ended = true;
    this.onEnd(this);
    return true;
  }
}
