import type { NodeMessage } from "node-red";
import { Cancelled, type AskOptions } from "../../lib/client/card-link";
import { NotSent } from "../../lib/client/routing";
import { takeTicket } from "../../lib/client/tickets";
import { MotionError } from "../../lib/contract/errors";
import type { Operation, RequestOf, ResultOf } from "../../lib/contract/operations";
import type { Outcome, Sender } from "../../lib/contract/outcome";
import type { TextValue } from "../../lib/contract/phrase";
import type { NodeInstance } from "./node-instance";
import type { NodeSpec } from "./spec";

export type Send = (outputs: (NodeMessage | NodeMessage[] | null)[]) => void;

/** How a message ends. `text` is for the status line. */
export type Reply = { text?: TextValue } & (
  | { /** A command's result, for `msg.m114`. */ outcome: Outcome; payload?: unknown }
  | { /** A value that was read, for `msg.payload`. */ payload: unknown }
  | { /** Several answers, each set on a copy of the message. */ each: readonly Partial<NodeMessage>[] }
);

const ABORTED_BY_DEPLOY = { outcome: "aborted", reason: "deploy" } as const;
const NOTHING_DONE = { positions: {}, duration: 0 };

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
    const { link } = this.instance;
    const { reachedCard } = this;
    this.reachedCard = true;
    return link.ask(operation, request, this, { urgent: this.urgent, ...options }).catch((error: unknown) => {
      if (error instanceof NotSent) this.reachedCard = reachedCard;
      throw error;
    });
  }

  /** Sends a message on the output of this name. A node that has closed must start nothing in the new flows. */
  emit(output: string, msg: NodeMessage | NodeMessage[]): void {
    if (this.instance.closed && output !== "aborted") return;
    this.instance.catchErrors(() =>
      this.send(this.spec.outputs.map((name) => (name === output ? msg : null))),
    );
  }

  finish(reply: Reply): void {
    const { msg, spec, instance } = this;
    const aborted = "outcome" in reply && reply.outcome.outcome === "aborted";
    if (!aborted && instance.closed && spec.outputs.includes("aborted")) {
      const outcome = "outcome" in reply ? reply.outcome : NOTHING_DONE;
      return this.finish({ outcome: { ...outcome, ...ABORTED_BY_DEPLOY } });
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
      return this.finish({ outcome: { ...NOTHING_DONE, ...ABORTED_BY_DEPLOY } });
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
