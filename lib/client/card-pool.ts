// The open cards of one Node-RED. A card outlives its config node through a deploy, and so keeps its state.
import { isDeepStrictEqual } from "node:util";
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { CardLink } from "./card-link";
import type { DriverProcess } from "./driver-process";
import { libraryKey } from "./launch-plan";
import { Supervisor } from "./supervisor";

interface Entry {
  readonly link: CardLink;
  readonly library: string;
  readonly supervisor: Supervisor;
  claimed: boolean;
}

function sameButForName(one: CardSettings, other: CardSettings): boolean {
  return isDeepStrictEqual({ ...one, name: "" }, { ...other, name: "" });
}

function clashOf(settings: CardSettings, neighbours: readonly Entry[]): string | undefined {
  for (const { settings: other } of neighbours.filter(({ claimed }) => claimed).map(({ link }) => link)) {
    const both = `Cards "${other.name}" and "${settings.name}"`;
    if (other.cardNo === settings.cardNo) {
      return `${both} are both card number ${settings.cardNo}. Delete one of them, or change its number.`;
    }
    if (other.nodePath !== settings.nodePath) {
      return `${both} share a driver process, but name different Node.js paths. Give both the same.`;
    }
  }
  return undefined;
}

export class CardPool {
  private readonly entries = new Map<CardLink, Entry>();
  /** Offline until the config node that they clash with has gone. */
  private readonly rivals = new Set<CardLink>();

  /** Every open card, also one that is between two config nodes in a deploy. */
  get links(): CardLink[] {
    return [...this.entries.keys()];
  }

  /** The driver process that has a library open, by the library's key. */
  processOn(library: string): DriverProcess | undefined {
    return this.on(library)[0]?.supervisor.runningProcess;
  }

  /** Opens the card, unless it is open with these settings. */
  claim(settings: CardSettings): CardLink {
    return this.seat(new CardLink(settings));
  }

  /** The card stays open for a new config node to claim, unless `forGood`. */
  release(link: CardLink, forGood: boolean): void {
    this.rivals.delete(link);
    const entry = this.entries.get(link);
    if (!entry) return;
    this.setClaimed(entry, false);
    if (forGood) this.close(entry);
  }

  closeUnclaimed(): void {
    for (const entry of this.entries.values()) if (!entry.claimed) this.close(entry);
    for (const link of [...this.rivals]) this.seat(link);
  }

  /** Gives the link that the card already has, or else the new one. */
  private seat(newLink: CardLink): CardLink {
    const { settings } = newLink;
    const library = libraryKey(settings);
    const clash = clashOf(settings, this.on(library));
    if (clash) {
      this.rivals.add(newLink);
      newLink.setState({ is: "offline", error: new MotionError("CARD_OFFLINE", clash) });
      return newLink;
    }
    this.rivals.delete(newLink);
    for (const entry of this.on(library)) {
      if (entry.link.settings.nodePath !== settings.nodePath) this.close(entry);
    }
    const neighbours = this.on(library);
    const entry = neighbours.find(({ link }) => link.settings.cardNo === settings.cardNo) ?? {
      link: newLink,
      library,
      supervisor: neighbours[0]?.supervisor ?? new Supervisor(),
      claimed: true,
    };
    const { link, supervisor } = entry;
    const { state } = link;
    const unchanged = sameButForName(link.settings, settings);
    link.settings = settings;
    this.entries.set(link, entry);
    this.setClaimed(entry, true);
    if (!unchanged || state.is !== "online") supervisor.open(link);
    else state.process.send({ kind: "rename", cardNo: settings.cardNo, name: settings.name });
    return link;
  }

  private on(library: string): Entry[] {
    return [...this.entries.values()].filter((entry) => entry.library === library);
  }

  private setClaimed(entry: Entry, claimed: boolean): void {
    entry.claimed = claimed;
    entry.supervisor.hold(this.on(entry.library).some((other) => other.claimed));
  }

  private close({ link, supervisor }: Entry): void {
    this.entries.delete(link);
    supervisor.close(link);
  }
}
