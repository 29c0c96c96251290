// The open cards of the driver process. A card's openings and closings happen one after another.
import type { CardSettings } from "../contract/card-fields";
import type { Bus } from "./bus";
import { send } from "./channel";
import type { Duties } from "./guard";
import { cancelRequests } from "./requests";
import { reportOffline, Station } from "./station";

/** No opening of Node-RED's has this number, so it ignores the reports. */
const NO_ATTEMPT = 0;

export class Stations {
  private readonly byNumber = new Map<number, Station>();
  private readonly lastChange = new Map<number, Promise<void>>();
  private readonly inCharge = new Map<number, CardSettings>();
  private openings = 0;

  constructor(
    private readonly bus: Promise<Bus>,
    private readonly onDuties?: (duties: Duties) => void,
  ) {}

  find(cardNo: number): Station | undefined {
    return this.byNumber.get(cardNo);
  }

  all(): Iterable<Station> {
    return this.byNumber.values();
  }

  open(settings: CardSettings, attempt: number): void {
    this.inTurn(settings.cardNo, async () => {
      await this.closeNow(settings.cardNo);
      this.inCharge.set(settings.cardNo, settings);
      await this.openNow(settings, attempt);
    });
  }

  /** If this hangs as well, no further process tries it. */
  secure(settings: CardSettings): void {
    this.inTurn(settings.cardNo, async () => {
      await this.closeNow(settings.cardNo);
      await this.openNow(settings, NO_ATTEMPT);
      await this.closeNow(settings.cardNo);
    });
  }

  close(cardNo: number): void {
    this.inTurn(cardNo, async () => {
      await this.closeNow(cardNo);
      send({ kind: "closed", cardNo });
    });
  }

  /** Resolves when every axis is at rest and the library is closed. */
  async closeAll(): Promise<void> {
    for (const cardNo of this.lastChange.keys()) this.close(cardNo);
    await Promise.allSettled(this.lastChange.values());
    await (await this.bus).close();
  }

  private async openNow(settings: CardSettings, attempt: number): Promise<void> {
    this.changeDuties(1);
    try {
      const station = new Station(await this.bus, settings, attempt);
      station.onEnd = () => cancelRequests(station);
      this.byNumber.set(settings.cardNo, station);
      await station.open();
    } catch (error) {
      reportOffline(attempt, settings, error);
    }
    this.changeDuties(-1);
  }

  private async closeNow(cardNo: number): Promise<void> {
    const station = this.byNumber.get(cardNo);
    this.byNumber.delete(cardNo);
    await station?.close();
    if (this.inCharge.delete(cardNo)) this.changeDuties(0);
  }

  private changeDuties(moreOpenings: number): void {
    this.openings += moreOpenings;
    const opening = this.openings > 0;
    send({ kind: "opening", opening });
    this.onDuties?.({ cards: [...this.inCharge.values()], opening });
  }

  private inTurn(cardNo: number, change: () => Promise<void>): void {
    this.lastChange.set(cardNo, (this.lastChange.get(cardNo) ?? Promise.resolve()).then(change));
  }
}
