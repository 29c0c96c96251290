import type { Node, NodeAPI } from "node-red";
import type { CardLink, CardState } from "../../lib/client/card-link";
import type { CardPool } from "../../lib/client/card-pool";
import { isAll, isKeyOf } from "../../lib/contract/axis-keys";
import { cardName, readCard } from "../../lib/contract/card-settings";
import { MotionError } from "../../lib/contract/errors";
import { inWords } from "../../lib/contract/phrase";
import type { AxisStatus, CardStatus } from "../../lib/contract/status";

/** How often the status lines can change. One reading serves all of a card's nodes. */
const READING_MS = 250;
const RECORD_HINT =
  'To see what led to it, send a message to an m114-status node whose Report is "recorder".';

export type CardNode = Node & { handle?: CardHandle };

export function cardHandle(RED: NodeAPI, id: unknown): CardHandle | undefined {
  return typeof id === "string" ? (RED.nodes.getNode(id) as CardNode | null)?.handle : undefined;
}

/** What a card's config node offers the nodes that use it. */
export class CardHandle {
  private claimed: CardLink | MotionError;
  private readings: CardStatus = {};
  private lastTrouble: string | undefined;
  private stopListening: (() => void) | undefined;
  private readonly listeners = new Set<() => void>();

  constructor(
    private readonly node: Node,
    private readonly config: Readonly<Record<string, unknown>>,
    private readonly pool: CardPool,
  ) {
    this.claimed = this.claim();
  }

  get name(): string {
    return cardName(this.config);
  }

  /** Throws where the settings are wrong. */
  get link(): CardLink {
    const { claimed } = this;
    if (claimed instanceof MotionError) throw new MotionError("CARD_OFFLINE", claimed.message);
    return claimed;
  }

  get state(): CardState {
    return this.claimed instanceof MotionError ? { is: "offline", error: this.claimed } : this.claimed.state;
  }

  /** The last reading of the axes that these names or indexes stand for. */
  readingsOf(keys: readonly string[]): (readonly [string, AxisStatus])[] {
    if (this.claimed instanceof MotionError) return [];
    return this.claimed.settings.axes.flatMap(({ name, index }) => {
      const reading = this.readings[name];
      const named = keys.some((key) => isAll(key) || isKeyOf({ name, index }, key));
      return reading && named ? [[name, reading] as const] : [];
    });
  }

  /** Tells of a new state or reading. The result ends it. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  cancel(owner: string): void {
    if (!(this.claimed instanceof MotionError)) this.claimed.cancel(owner);
  }

  close(removed: boolean): void {
    this.stopListening?.();
    this.cancel(this.node.id);
    if (!(this.claimed instanceof MotionError)) this.pool.release(this.claimed, removed);
  }

  private claim(): CardLink | MotionError {
    try {
      const link = this.pool.claim(readCard(this.config));
      this.follow(link);
      return link;
    } catch (thrown) {
      const error = MotionError.from(thrown);
      this.logTrouble(error);
      return error;
    }
  }

  private follow(link: CardLink): void {
    const { node } = this;
    let wasOnline = link.state.is === "online";
    const takeState = (state: CardState): void => {
      if (state.is === "offline") this.logTrouble(state.error, wasOnline ? ` ${RECORD_HINT}` : "");
      wasOnline = state.is === "online";
      if (state.is === "online") {
        const { name, backend } = link.settings;
        node.log(`Card "${name}" is online: a ${backend === "simulator" ? "simulated " : ""}${state.model}.`);
        this.lastTrouble = undefined;
      }
      this.changed({});
    };
    this.stopListening = link.listen({ state: takeState, warning: (text) => node.warn(inWords(text)) });
    if (link.state.is === "offline") takeState(link.state);
    const watch = { axis: ["all"], interval: READING_MS, changesOnly: true };
    const logTrouble = (error: MotionError): void => this.logTrouble(error);
    link.subscribe("watchStatus", watch, node.id, (readings) => this.changed(readings), logTrouble);
    link.subscribe(
      "watchFaults",
      {},
      node.id,
      ({ code, message }) => node.warn(`${code}: ${message} ${RECORD_HINT}`),
      logTrouble,
    );
  }

  /** A card that keeps failing to open says why once. */
  private logTrouble({ message }: MotionError, hint = ""): void {
    if (message !== this.lastTrouble) this.node.error(message + hint);
    this.lastTrouble = message;
  }

  private changed(readings: CardStatus): void {
    this.readings = readings;
    for (const listener of this.listeners) listener();
  }
}
