// The open cards of one Node-RED. A card stays open through a deploy, so it keeps its state.
import { isDeepStrictEqual } from "node:util";
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { machineKey } from "../contract/machine";
import { MachineNames, namesOf } from "../contract/machine-names";
import { phrase, type Phrase } from "../contract/phrase";
import { reopeningChanges } from "../contract/settings-change";
import { cleanPath } from "../driver/clean-path";
import { CardLink } from "./card-link";
import type { DriverProcess } from "./driver-process";
import { libraryKey } from "./launch-plan";
import { Supervisor } from "./supervisor";

interface PooledCard {
  readonly link: CardLink;
  readonly library: string;
  readonly supervisor: Supervisor;
  claimed: boolean;
}

type UnreadCard = Pick<CardSettings, "name" | "machine">;

function equalExceptName(one: CardSettings, other: CardSettings): boolean {
  return isDeepStrictEqual({ ...one, name: "" }, { ...other, name: "" });
}

function haveSameNode(one: CardSettings, other: CardSettings): boolean {
  return cleanPath(one.nodePath) === cleanPath(other.nodePath);
}

function findConflict(settings: CardSettings, sameLibrary: readonly PooledCard[]): Phrase | undefined {
  const { name, cardNo } = settings;
  for (const { settings: other } of sameLibrary.filter(({ claimed }) => claimed).map(({ link }) => link)) {
    const names = { first: other.name, second: name };
    if (other.cardNo === cardNo) return phrase("process.sameCardNumber", { ...names, cardNo });
    if (!haveSameNode(other, settings)) return phrase("process.differentNodePaths", names);
  }
  return undefined;
}

/** The cards of a machine share a driver process, and their names. */
function findMachineConflict(
  settings: CardSettings,
  library: string,
  cards: Iterable<PooledCard>,
): Phrase | undefined {
  const { name, machine } = settings;
  if (machine === undefined) return undefined;
  for (const card of cards) {
    const other = card.link.settings;
    if (!card.claimed || machineKey(other) !== machineKey(settings)) continue;
    const names = { first: other.name, second: name, machine };
    if (card.library !== library) return phrase("nodes.machineOnTwoLibraries", names);
    const taken = new MachineNames([other]);
    const twice = namesOf(settings).find((named) => taken.kindOf(named.name));
    if (!twice) continue;
    if (twice.kind === "axis") return phrase("nodes.machineHasAxisTwice", { ...names, axis: twice.name });
    return phrase("names.twiceInMachine", { ...names, name: twice.name });
  }
  return undefined;
}

export class CardPool {
  private readonly cards = new Map<CardLink, PooledCard>();
  /** These stay offline until the config node that they conflict with is removed. */
  private readonly conflicting = new Set<CardLink>();
  private readonly unread = new Set<UnreadCard>();
  /** By config node, so that a machine stays stopped when its card gets another library or number. */
  private readonly lastLinks = new Map<string, CardLink>();

  /** Every open card, including one whose config node is being replaced. */
  get links(): CardLink[] {
    return [...this.cards.keys()];
  }

  /** The driver process that has the library open. `library` comes from `libraryKey`. */
  processOn(library: string): DriverProcess | undefined {
    return this.cardsOn(library)[0]?.supervisor.runningProcess;
  }

  /** A deploy aborts every cycle: its messages may be lost with the nodes that hold them. */
  abortCycles(): void {
    const supervisors = new Set([...this.cards.values()].map(({ supervisor }) => supervisor));
    for (const { runningProcess } of supervisors) runningProcess?.send({ kind: "deploy" });
  }

  /** Opens the card. One that is open already stays open if it can. */
  claim(nodeId: string, settings: CardSettings): CardLink {
    const link = this.add(new CardLink(settings, () => this.allLinks, this.lastLinks.get(nodeId)?.machine));
    this.lastLinks.set(nodeId, link);
    return link;
  }

  /** For a card with interlocks whose settings are wrong. Returns a function that takes the note back. */
  noteUnread(card: UnreadCard): () => void {
    this.unread.add(card);
    return () => this.unread.delete(card);
  }

  /** The card stays open for a new config node to claim, unless it was `removed`. */
  release(nodeId: string, link: CardLink, removed: boolean): void {
    this.conflicting.delete(link);
    if (removed) this.lastLinks.delete(nodeId);
    const card = this.cards.get(link);
    if (!card) return;
    this.setClaimed(card, false);
    if (removed) this.close(card);
  }

  closeUnclaimed(): void {
    for (const card of this.cards.values()) if (!card.claimed) this.close(card);
    for (const link of [...this.conflicting]) this.add(link);
    this.reportUnreadCards();
  }

  /** Returns the card's existing link if it has one, and otherwise `newLink`. */
  private add(newLink: CardLink): CardLink {
    const { settings } = newLink;
    const library = libraryKey(settings);
    const conflict =
      findConflict(settings, this.cardsOn(library)) ??
      findMachineConflict(settings, library, this.cards.values());
    if (conflict) {
      this.conflicting.add(newLink);
      newLink.setState({ is: "offline", error: new MotionError("CARD_OFFLINE", conflict) });
      return newLink;
    }
    this.conflicting.delete(newLink);
    for (const card of this.cardsOn(library)) {
      if (!haveSameNode(card.link.settings, settings)) this.close(card);
    }
    const sameLibrary = this.cardsOn(library);
    const card = sameLibrary.find(({ link }) => link.settings.cardNo === settings.cardNo) ?? {
      link: newLink,
      library,
      supervisor: sameLibrary[0]?.supervisor ?? new Supervisor(),
      claimed: true,
    };
    this.cards.set(card.link, card);
    this.setClaimed(card, true);
    this.apply(card, { ...settings, unreadCard: card.link.settings.unreadCard });
    return card.link;
  }

  private apply({ link, supervisor }: PooledCard, settings: CardSettings): void {
    const { state, settings: before } = link;
    link.settings = settings;
    if (reopeningChanges(before, settings).length > 0) supervisor.open(link);
    else if (!equalExceptName(before, settings) || state.is !== "online") supervisor.reconfigure(link);
    else state.process.send({ kind: "rename", cardNo: settings.cardNo, name: settings.name });
  }

  /** The interlocks of a card that cannot be used may guard the other cards' axes, so those must learn of it. */
  private reportUnreadCards(): void {
    const refused = [...this.conflicting]
      .map(({ settings }) => settings)
      .filter(({ interlocks }) => interlocks.length > 0);
    const unread = [...this.unread.values(), ...refused];
    for (const card of this.cards.values()) {
      const { settings } = card.link;
      const isMember = ({ machine }: UnreadCard): boolean =>
        machine !== undefined && machineKey({ machine, cardNo: 0 }) === machineKey(settings);
      const unreadCard = unread.find(isMember)?.name;
      if (card.claimed && unreadCard !== settings.unreadCard) this.apply(card, { ...settings, unreadCard });
    }
  }

  /** Where two cards have an axis of one name, the card that is deployed and open comes first. */
  private get allLinks(): CardLink[] {
    const cards = [...this.cards.values()].sort((one, other) => Number(other.claimed) - Number(one.claimed));
    return [...cards.map(({ link }) => link), ...this.conflicting];
  }

  private cardsOn(library: string): PooledCard[] {
    return [...this.cards.values()].filter((card) => card.library === library);
  }

  private setClaimed(card: PooledCard, claimed: boolean): void {
    card.claimed = claimed;
    card.supervisor.setKeepAlive(this.cardsOn(card.library).some((other) => other.claimed));
  }

  private close({ link, supervisor }: PooledCard): void {
    this.cards.delete(link);
    supervisor.close(link);
  }
}
