import type { Node, NodeAPI, NodeMessage } from "node-red";
import type { CardLink } from "../../lib/client/card-link";
import { MotionError } from "../../lib/contract/errors";
import type { Fields, ValuesOf } from "../../lib/contract/fields";
import type { NoticeOf, Operation, RequestOf } from "../../lib/contract/operations";
import { inWords, phrase, type Phrase } from "../../lib/contract/phrase";
import { findCard, type DeployedCard } from "../card/deployed-card";
import { StatusLine } from "./status-line";
import { ValueReader, type Config } from "./values";

/** One deployed node that uses a card. Its commands and subscriptions end when it closes. */
export class NodeInstance {
  readonly statusLine: StatusLine;
  closed = false;
  readonly card: DeployedCard | undefined;
  private readonly cleanUps: (() => void)[] = [];

  constructor(
    readonly RED: NodeAPI,
    readonly node: Node,
    readonly config: Config,
  ) {
    this.card = findCard(RED, config.card);
    this.statusLine = new StatusLine(node, this.card);
    if (this.card) this.onClose(this.card.onChange(() => this.statusLine.refresh()));
    node.on("close", () => this.close());
  }

  /** Throws if the node has no usable card. */
  get link(): CardLink {
    if (this.card) return this.card.link;
    throw new MotionError("CARD_OFFLINE", phrase("nodes.noCard"));
  }

  /** Why the node has no usable card. */
  get linkError(): MotionError | undefined {
    try {
      return void this.link;
    } catch (error) {
      return MotionError.from(error);
    }
  }

  /** Reads fields without a message, for a node that needs no input. */
  async readFields<F extends Fields>(fields: F): Promise<ValuesOf<F>> {
    const reading = await new ValueReader(this.RED, this.node, this.config, fields).read({});
    if (reading.error) throw reading.error;
    return reading.values;
  }

  /** Runs an operation whenever the card is online. Its errors go to Catch nodes. */
  subscribe<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    onNotice: (notice: NoticeOf<Name>) => void,
  ): void {
    if (this.closed) return;
    const listener = (notice: NoticeOf<Name>): void => {
      this.statusLine.error = undefined;
      this.catchErrors(() => onNotice(notice));
      this.statusLine.refresh();
    };
    this.link.subscribe(operation, request, this.node.id, listener, (error) => this.fail(error));
  }

  /** Reports an error that no input message is waiting for. */
  fail(thrown: unknown, msg: NodeMessage = {}): void {
    this.statusLine.error = MotionError.from(thrown);
    this.statusLine.refresh();
    this.node.error(this.statusLine.error, msg);
  }

  warn(text: Phrase): void {
    this.node.warn(inWords(text));
  }

  /** For timers and callbacks, where an uncaught error would end Node-RED's process. */
  catchErrors(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.node.error(MotionError.from(error));
    }
  }

  onClose(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  private close(): void {
    this.closed = true;
    this.statusLine.close();
    this.card?.cancel(this.node.id);
    for (const cleanUp of this.cleanUps) this.catchErrors(cleanUp);
  }
}
