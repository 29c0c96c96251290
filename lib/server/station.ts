import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { MotionCard } from "../motion/features";
import type { Bus, Slot } from "./bus";
import { send, sendRecord } from "./channel";
import { flightRecorder } from "./recorder";

/** One opening of one card in the driver process. */
export class Station {
  readonly card: MotionCard;
  readonly slot: Slot;
  /** Called when the card has closed or is lost. */
  onEnd: () => void = () => undefined;
  private watchdog: NodeJS.Timeout | undefined;
  private heardSinceBark = false;

  constructor(
    bus: Bus,
    settings: CardSettings,
    private readonly attempt: number,
  ) {
    this.slot = bus.slotFor(settings);
    this.card = new MotionCard(bus.library, settings, this.slot.clock);
    this.card.onLost = (error) => {
      reportOffline(attempt, settings, error);
      this.onEnd();
    };
  }

  async open(): Promise<void> {
    await this.card.open();
    const { cardNo } = this.card.settings;
    this.card.attach({ faulted: (fault) => flightRecorder.fault(cardNo, fault) });
    flightRecorder.event(cardNo, "online", this.card.model.name);
    this.watchdog = setTimeout(() => this.bark(), this.card.settings.watchdog);
    send({ kind: "online", attempt: this.attempt, model: this.card.model.name });
  }

  /** Node-RED has sent something. */
  heard(): void {
    this.heardSinceBark = true;
    this.card.unattended = false;
    this.watchdog?.refresh();
  }

  async close(): Promise<void> {
    clearTimeout(this.watchdog);
    this.watchdog = undefined;
    this.slot.catchUp?.();
    await this.card.close("deploy");
    this.onEnd();
    this.slot.release?.();
  }

  private bark(): void {
    this.heardSinceBark = false;
    // If it was this process that stalled, Node-RED's messages are waiting, and are read before this runs.
    setImmediate(() => {
      if (this.heardSinceBark) return;
      const { name, cardNo, watchdog } = this.card.settings;
      flightRecorder.event(cardNo, "watchdog", watchdog);
      this.slot.catchUp?.();
      void this.card.makeSafe("stopped");
      const text = `Card "${name}": Node-RED was silent for ${watchdog} ms, so every axis was stopped and the outputs were made safe. Look for a node that blocks it.`;
      send({ kind: "warning", attempt: this.attempt, text });
    });
  }
}

export function reportOffline(attempt: number, { name, cardNo }: CardSettings, thrown: unknown): void {
  const error = MotionError.from(thrown, `Card "${name}"`).data;
  flightRecorder.event(cardNo, "offline", error);
  sendRecord();
  send({ kind: "offline", attempt, error });
}
