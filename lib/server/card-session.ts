import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import type { MachineState } from "../contract/machine";
import { inWords, phrase } from "../contract/phrase";
import { reconfigure } from "../motion/control/reconfigure";
import type { Card } from "../motion/core/card";
import { MotionCard } from "../motion/features";
import type { Machine } from "../motion/machine/machine";
import type { CardContext, CardSource } from "./card-source";
import { send, sendRecord } from "./channel";
import { recordedNames } from "./recorded-names";
import { flightRecorder } from "./recorder";
import { SimulatedInputs } from "./simulated-inputs";

/** One card from its opening to its closing, with the watchdog that watches Node-RED. */
export class CardSession {
  readonly card: MotionCard;
  readonly context: CardContext;
  readonly simulatedInputs: SimulatedInputs | undefined;
  /** Called when the card has closed or is lost. */
  onEnd: () => void = () => undefined;
  private watchdog: NodeJS.Timeout | undefined;
  private fedSinceTimeout = false;
  private recordedState: MachineState = "idle";

  constructor(
    source: CardSource,
    settings: CardSettings,
    private attempt: number,
    machine?: Machine<Card>,
  ) {
    this.context = source.contextFor(settings);
    this.card = new MotionCard(source.library, settings, this.context.clock, machine);
    this.card.onWarning = (text) => send({ kind: "warning", attempt: this.attempt, text });
    this.card.unrecorded = (action) => flightRecorder.without(action);
    const { simulated } = this.context;
    this.simulatedInputs = simulated && new SimulatedInputs(this.card, simulated);
    this.card.onLost = (error) => {
      reportOffline(this.attempt, this.card.settings, error);
      this.onEnd();
    };
  }

  async open(): Promise<void> {
    await this.card.open();
    const { cardNo } = this.card.settings;
    this.card.attach({
      faulted: (fault) => flightRecorder.fault(cardNo, fault),
      machineChanged: () => this.reportMachine(),
    });
    this.card.attach(recordedNames(this.card));
    if (this.simulatedInputs) this.card.attach(this.simulatedInputs);
    flightRecorder.event(cardNo, "online", this.card.model.name);
    this.goOnline();
  }

  /** Takes new settings, and stays open. */
  async reconfigure(settings: CardSettings, attempt: number, machine: Machine<Card>): Promise<void> {
    const { card, context } = this;
    this.attempt = attempt;
    context.catchUp?.();
    await reconfigure(card, settings, machine, (kept) => context.adapt?.(settings, kept));
    flightRecorder.event(card.cardNo, "settings-changed", undefined);
    this.goOnline();
  }

  private goOnline(): void {
    this.simulatedInputs?.start();
    clearTimeout(this.watchdog);
    this.watchdog = setTimeout(() => this.onWatchdogTimeout(), this.card.settings.watchdog);
    this.reportMachine();
    send({ kind: "online", attempt: this.attempt, model: this.card.model.name });
  }

  /** Called for every message from Node-RED. */
  feedWatchdog(): void {
    this.fedSinceTimeout = true;
    this.card.unattended = false;
    this.watchdog?.refresh();
  }

  async close(): Promise<void> {
    clearTimeout(this.watchdog);
    this.watchdog = undefined;
    this.context.catchUp?.();
    await this.card.close("deploy");
    this.onEnd();
    this.context.release?.();
  }

  private reportMachine(): void {
    const { status } = this.card.machine;
    const { state, cause } = status;
    if (state !== this.recordedState)
      flightRecorder.event(this.card.cardNo, "state", { state, cause: cause && inWords(cause) });
    this.recordedState = state;
    send({ kind: "machine", attempt: this.attempt, status });
  }

  private onWatchdogTimeout(): void {
    this.fedSinceTimeout = false;
    // If this process stalled and Node-RED did not, the waiting messages are read before this callback runs.
    setImmediate(() => {
      // The watchdog of another card of the machine may have tripped first.
      if (this.fedSinceTimeout || this.card.unattended) return;
      const { name, cardNo, watchdog } = this.card.settings;
      flightRecorder.event(cardNo, "watchdog", watchdog);
      this.context.catchUp?.();
      const text = phrase("process.watchdogTripped", { card: name, milliseconds: watchdog });
      this.card.machine.tripWatchdog(text);
      send({ kind: "warning", attempt: this.attempt, text });
    });
  }
}

export function reportOffline(attempt: number, { name, cardNo }: CardSettings, thrown: unknown): void {
  const error = MotionError.from(thrown, phrase("prefix.card", { card: name })).data;
  flightRecorder.event(cardNo, "offline", error);
  sendRecord();
  send({ kind: "offline", attempt, error });
}
