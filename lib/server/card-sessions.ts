// The open cards of the driver process. A card's openings and closings happen one after another.
import type { CardSettings } from "../contract/card-fields";
import type { OpenCard } from "../contract/protocol";
import type { StopMode } from "../contract/requests/axis";
import type { Card } from "../motion/core/card";
import type { Machine } from "../motion/machine/machine";
import { CardSession, reportOffline } from "./card-session";
import type { CardSource } from "./card-source";
import { send } from "./channel";
import type { MonitorState } from "./hang-monitor";
import { Machines } from "./machines";
import { cancelRequests } from "./requests";

/** Node-RED never uses this attempt number, so it ignores the reports. */
const NO_ATTEMPT = 0;

export class CardSessions {
  private readonly byNumber = new Map<number, CardSession>();
  private readonly lastChange = new Map<number, Promise<void>>();
  private readonly monitoredCards = new Map<number, CardSettings>();
  /** Those that ramp down to close or to take new settings. No request reaches them. */
  private readonly closing = new Set<CardSession>();
  private readonly machines = new Machines();
  private openings = 0;

  constructor(
    private readonly source: Promise<CardSource>,
    private readonly onStateChange?: (state: MonitorState) => void,
  ) {}

  find(cardNo: number): CardSession | undefined {
    return this.byNumber.get(cardNo);
  }

  all(): Iterable<CardSession> {
    return this.byNumber.values();
  }

  open({ settings, attempt, machine: lastStatus, staysOpen }: OpenCard): void {
    const machine = this.machines.add(settings, lastStatus);
    this.enqueue(settings.cardNo, async () => {
      const session = this.byNumber.get(settings.cardNo);
      if (staysOpen && session?.card.isOpen) return this.reconfigureNow(session, settings, attempt, machine);
      await this.closeNow(settings.cardNo);
      this.monitoredCards.set(settings.cardNo, settings);
      await this.openNow(settings, attempt, machine);
    });
  }

  /** Opens and closes the card to stop its axes. If this hangs too, no further process is started. */
  makeSafe(settings: CardSettings): void {
    this.enqueue(settings.cardNo, async () => {
      await this.closeNow(settings.cardNo);
      await this.openNow(settings, NO_ATTEMPT);
      await this.closeNow(settings.cardNo);
    });
  }

  close(cardNo: number): void {
    this.machines.remove(cardNo);
    this.enqueue(cardNo, async () => {
      await this.closeNow(cardNo);
      send({ kind: "closed", cardNo });
    });
  }

  stopClosing(mode: StopMode): void {
    // The message to close may have come in the same read, and its turn is only after this one.
    setImmediate(() => {
      for (const { card, context } of this.closing) {
        context.catchUp?.();
        card.stop(card.axes, mode).catch(() => undefined);
      }
    });
  }

  abortCycles(): void {
    this.catchUp();
    for (const machine of this.machines.all()) machine.abortForDeploy();
  }

  /** Brings the simulated time of every card up to the present. A command may act on all cards of a machine. */
  catchUp(): void {
    for (const { context } of this.byNumber.values()) context.catchUp?.();
  }

  /** Resolves when every axis is at rest and the library is closed. */
  async closeAll(): Promise<void> {
    for (const cardNo of this.lastChange.keys()) this.close(cardNo);
    await Promise.allSettled(this.lastChange.values());
    await (await this.source).close();
  }

  private async openNow(settings: CardSettings, attempt: number, machine?: Machine<Card>): Promise<void> {
    this.reportState(1);
    try {
      const session = new CardSession(await this.source, settings, attempt, machine);
      session.onEnd = () => cancelRequests(session);
      this.byNumber.set(settings.cardNo, session);
      await session.open();
    } catch (error) {
      reportOffline(attempt, settings, error);
    }
    this.reportState(-1);
  }

  private async reconfigureNow(
    session: CardSession,
    settings: CardSettings,
    attempt: number,
    machine: Machine<Card>,
  ): Promise<void> {
    // Node-RED starts its subscriptions again, with the new names.
    cancelRequests(session);
    this.closing.add(session);
    try {
      await session.reconfigure(settings, attempt, machine);
      this.monitoredCards.set(settings.cardNo, settings);
      this.reportState(0);
    } catch (error) {
      await this.closeNow(settings.cardNo);
      reportOffline(attempt, settings, error);
    }
    this.closing.delete(session);
  }

  private async closeNow(cardNo: number): Promise<void> {
    const session = this.byNumber.get(cardNo);
    this.byNumber.delete(cardNo);
    if (session) {
      this.closing.add(session);
      await session.close();
      this.closing.delete(session);
    }
    if (this.monitoredCards.delete(cardNo)) this.reportState(0);
  }

  private reportState(openingsAdded: number): void {
    this.openings += openingsAdded;
    const opening = this.openings > 0;
    send({ kind: "opening", opening });
    this.onStateChange?.({ cards: [...this.monitoredCards.values()], opening });
  }

  private enqueue(cardNo: number, change: () => Promise<void>): void {
    this.lastChange.set(cardNo, (this.lastChange.get(cardNo) ?? Promise.resolve()).then(change));
  }
}
