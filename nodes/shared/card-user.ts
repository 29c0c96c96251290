import type { Node, NodeAPI, NodeMessage } from "node-red";
import type { CardLink } from "../../lib/client/card-link";
import { MotionError } from "../../lib/contract/errors";
import type { Fields, ValuesOf } from "../../lib/contract/fields";
import type { NoticeOf, Operation, RequestOf } from "../../lib/contract/operations";
import { cardHandle, type CardHandle } from "../card/handle";
import { StatusLine } from "./status-line";
import { ValueReader, type Config } from "./values";

/** A deployed node's hold on its card. All that it began there ends when it closes. */
export class CardUser {
  readonly line: StatusLine;
  closed = false;
  private readonly card: CardHandle | undefined;
  private readonly cleanUps: (() => void)[] = [];

  constructor(
    readonly RED: NodeAPI,
    readonly node: Node,
    readonly config: Config,
  ) {
    this.card = cardHandle(RED, config.card);
    this.line = new StatusLine(RED, node, this.card);
    if (this.card) this.onClose(this.card.onChange(() => this.line.refresh()));
    node.on("close", () => this.close());
  }

  /** Throws where the node has no card that can be used. */
  get link(): CardLink {
    if (this.card) return this.card.link;
    throw new MotionError("CARD_OFFLINE", "This node has no card. Choose one in its form, and deploy.");
  }

  /** Reads fields without a message, as a node must that works by itself. */
  async settings<F extends Fields>(fields: F): Promise<ValuesOf<F>> {
    return await new ValueReader(this.RED, this.node, this.config, fields).read({});
  }

  /** Runs an operation whenever the card is online. Its errors go to Catch. */
  subscribe<Name extends Operation>(
    operation: Name,
    request: RequestOf<Name>,
    onNotice: (notice: NoticeOf<Name>) => void,
  ): void {
    if (this.closed) return;
    const take = (notice: NoticeOf<Name>): void => {
      this.line.error = undefined;
      this.guard(() => onNotice(notice));
      this.line.refresh();
    };
    this.link.subscribe(operation, request, this.node.id, take, (error) => this.fail(error));
  }

  /** Reports an error that belongs to no message. */
  fail(thrown: unknown, msg: NodeMessage = {}): void {
    this.line.error = MotionError.from(thrown);
    this.line.refresh();
    this.node.error(this.line.error, msg);
  }

  /** For code that Node-RED did not call, where a throw would end its process. */
  guard(action: () => void): void {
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
    this.line.close();
    this.card?.cancel(this.node.id);
    for (const cleanUp of this.cleanUps) this.guard(cleanUp);
  }
}
