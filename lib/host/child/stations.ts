// The open cards of the driver process. A card's openings and closings happen one after another.
import type { CardSettings } from "../../motion/settings";
import type { Bus } from "./bus";
import { cancelRequests } from "./requests";
import { reportOffline, Station } from "./station";

export class Stations {
  private readonly byNumber = new Map<number, Station>();
  private readonly lastChange = new Map<number, Promise<void>>();

  constructor(private readonly bus: Promise<Bus>) {}

  find(cardNo: number): Station | undefined {
    return this.byNumber.get(cardNo);
  }

  all(): Iterable<Station> {
    return this.byNumber.values();
  }

  open(settings: CardSettings, attempt: number): void {
    this.close(settings.cardNo);
    this.inTurn(settings.cardNo, async () => {
      try {
        const station = new Station(await this.bus, settings, attempt);
        station.onEnd = () => cancelRequests(station);
        this.byNumber.set(settings.cardNo, station);
        await station.open();
      } catch (error) {
        reportOffline(attempt, settings, error);
      }
    });
  }

  close(cardNo: number): void {
    this.inTurn(cardNo, async () => {
      const station = this.byNumber.get(cardNo);
      this.byNumber.delete(cardNo);
      await station?.close();
    });
  }

  /** Resolves when every axis is at rest and the library is closed. */
  async closeAll(): Promise<void> {
    for (const cardNo of this.lastChange.keys()) this.close(cardNo);
    await Promise.allSettled(this.lastChange.values());
    await (await this.bus).close();
  }

  private inTurn(cardNo: number, change: () => Promise<void>): void {
    this.lastChange.set(cardNo, (this.lastChange.get(cardNo) ?? Promise.resolve()).then(change));
  }
}
