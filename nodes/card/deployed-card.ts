import type { Node, NodeAPI } from "node-red";
import type { CardLink, CardState } from "../../lib/client/card-link";
import type { CardPool } from "../../lib/client/card-pool";
import { keysByCard } from "../../lib/client/routing";
import { isAll, isKeyOf } from "../../lib/contract/axis-keys";
import { CARD_FIELDS } from "../../lib/contract/card-fields";
import { cardName, readCard } from "../../lib/contract/card-settings";
import { MotionError } from "../../lib/contract/errors";
import { ignoringErrors } from "../../lib/contract/ignoring-errors";
import { machineKey } from "../../lib/contract/machine";
import { about, inWords, phrase } from "../../lib/contract/phrase";
import type { AxisStatus, CardStatus } from "../../lib/contract/status";

/** How often the status lines can change. One reading serves all of a card's nodes. */
const STATUS_INTERVAL_MS = 250;

const cardsByLink = new WeakMap<CardLink, DeployedCard>();

export type CardNode = Node & { deployedCard?: DeployedCard };

export function findCard(RED: NodeAPI, id: unknown): DeployedCard | undefined {
  return typeof id === "string" ? (RED.nodes.getNode(id) as CardNode | null)?.deployedCard : undefined;
}

/** What a card's config node offers the nodes that use it. */
export class DeployedCard {
  private linkOrError: CardLink | MotionError;
  private readings: CardStatus = {};
  private lastLoggedError: string | undefined;
  private cleanUp: (() => void) | undefined;
  private readonly listeners = new Set<() => void>();

  constructor(
    private readonly node: Node,
    private readonly config: Readonly<Record<string, unknown>>,
    private readonly pool: CardPool,
  ) {
    this.linkOrError = this.claim();
  }

  get name(): string {
    return cardName(this.config);
  }

  /** Throws if the settings are wrong. */
  get link(): CardLink {
    const { linkOrError } = this;
    if (linkOrError instanceof MotionError) throw new MotionError("CARD_OFFLINE", linkOrError.text);
    return linkOrError;
  }

  get state(): CardState {
    return this.linkOrError instanceof MotionError
      ? { is: "offline", error: this.linkOrError }
      : this.linkOrError.state;
  }

  /** Its own link. If its settings are wrong, that of another card of its machine. */
  get linkInMachine(): CardLink | undefined {
    if (!(this.linkOrError instanceof MotionError)) return this.linkOrError;
    const { machine } = this;
    const key = machine && machineKey({ machine, cardNo: 0 });
    return this.pool.links.find(({ settings }) => machineKey(settings) === key);
  }

  /** The state of the cards that have these axes: online only if all of them are. */
  stateFor(keys: readonly string[]): CardState {
    const states = [...this.cardsOf(keys).keys()].map(({ state }) => state);
    return states.find(({ is }) => is !== "online") ?? states[0] ?? this.state;
  }

  /** The last reading of the axes that these names or indexes stand for. */
  axisStatuses(keys: readonly string[]): (readonly [string, AxisStatus])[] {
    return [...this.cardsOf(keys)].flatMap(([link, own]) =>
      link.settings.axes.flatMap(({ name, index }) => {
        const reading = cardsByLink.get(link)?.readings[name];
        const named = own.some((key) => isAll(key) || isKeyOf({ name, index }, key));
        return reading && named ? [[name, reading] as const] : [];
      }),
    );
  }

  /** Calls the listener at each new state or reading. Returns a function that unsubscribes. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  cancel(owner: string): void {
    if (!(this.linkOrError instanceof MotionError)) this.linkOrError.cancel(owner);
  }

  close(removed: boolean): void {
    this.cleanUp?.();
    this.cancel(this.node.id);
    if (!(this.linkOrError instanceof MotionError))
      this.pool.release(this.node.id, this.linkOrError, removed);
  }

  /** Also known while other settings are wrong. */
  private get machine(): string | undefined {
    return ignoringErrors(() => CARD_FIELDS.machine.readSetting("machine", this.config.machine));
  }

  private cardsOf(keys: readonly string[]): Map<CardLink, string[]> {
    const { linkOrError } = this;
    return linkOrError instanceof MotionError
      ? new Map<CardLink, string[]>()
      : keysByCard(linkOrError.members, keys);
  }

  private claim(): CardLink | MotionError {
    try {
      const link = this.pool.claim(this.node.id, readCard(this.config));
      cardsByLink.set(link, this);
      this.watch(link);
      return link;
    } catch (thrown) {
      const error = MotionError.from(thrown);
      this.logError(error);
      const { name, machine, config } = this;
      if ([config.interlocks ?? []].flat().length > 0) this.cleanUp = this.pool.noteUnread({ name, machine });
      return error;
    }
  }

  private watch(link: CardLink): void {
    const { node } = this;
    let wasOnline = link.state.is === "online";
    const onState = (state: CardState): void => {
      if (state.is === "offline") this.logError(state.error, wasOnline);
      wasOnline = state.is === "online";
      if (state.is === "online") {
        const { name, backend } = link.settings;
        const key = backend === "simulator" ? "nodes.simulatedCardOnline" : "nodes.cardOnline";
        node.log(inWords(phrase(key, { card: name, model: state.model })));
        this.lastLoggedError = undefined;
      }
      this.update(link, {});
    };
    this.cleanUp = link.listen({ state: onState, warning: (text) => node.warn(inWords(text)) });
    if (link.state.is === "offline") onState(link.state);
    const request = { axis: ["all"], interval: STATUS_INTERVAL_MS, changesOnly: true };
    const logError = (error: MotionError): void => this.logError(error);
    link.subscribe("watchStatus", request, node.id, (readings) => this.update(link, readings), logError);
    link.subscribe(
      "watchFaults",
      {},
      node.id,
      ({ code, text }) => node.warn(inWords(phrase("nodes.withRecorderHint", { text: about(code, text) }))),
      logError,
    );
  }

  /** Logs a repeated error only once, as a card may fail to open again and again. */
  private logError({ message, text }: MotionError, withHint = false): void {
    if (message !== this.lastLoggedError)
      this.node.error(inWords(withHint ? phrase("nodes.withRecorderHint", { text }) : text));
    this.lastLoggedError = message;
  }

  private update(link: CardLink, readings: CardStatus): void {
    this.readings = readings;
    // A node may show the axes of any card of its machine.
    for (const member of link.members)
      for (const listener of cardsByLink.get(member)?.listeners ?? []) listener();
  }
}
