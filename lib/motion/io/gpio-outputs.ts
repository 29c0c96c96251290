// A card's GPIO outputs: their levels, their pulse trains and their safe values.
import { MotionError } from "../../contract/errors";
import type { OutputSettings } from "../../contract/io-tables";
import type { AbortReason, Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import { GPIO } from "../../driver/values";
import type { Card, Feature } from "../core/card";
import { LatestTickets } from "../core/latest-tickets";
import { outcomeOf, type TaskResult } from "../core/task";
import { PulseCount } from "./pulse-count";

export const CHANNELS = Array.from({ length: GPIO.channels }, (_, channel) => channel);

/** The card times a train by its own clock, which may run a little faster or slower than ours. */
const CLOCK_TOLERANCE = 1.01;
const GRACE_MS = 500;

export interface PulseSettings {
  readonly onUs: number;
  readonly offUs: number;
  /** Without a count, the train is endless. */
  readonly count?: number;
}

interface PulseTrain {
  readonly sender: Sender;
  readonly count: number | undefined;
  readonly began: number;
  /** In milliseconds. */
  readonly length: number;
  end(result: TaskResult): void;
}

/** The library rounds a train's times down. */
function wholeSteps(microseconds: number): number {
  return microseconds - (microseconds % GPIO.stepUs);
}

export class GpioOutputs implements Feature {
  private readonly trains = new Map<number, PulseTrain>();
  /** The pulse count of each channel's last train, unless that train was endless. */
  private readonly counts = new Map<number, PulseCount>();
  private readonly stops = new LatestTickets<number>();

  constructor(private readonly card: Card) {
    for (const channel of CHANNELS) {
      if (channel < GPIO.pulseChannels)
        card.safeOutputs.set(`train ${channel}`, () => this.stopAnyTrain(channel));
      card.safeOutputs.set(`gpio ${channel}`, () => this.setSafeLevel(channel));
    }
  }

  get watching(): boolean {
    return this.trains.size > 0 && [...this.trains.values()].some(({ count }) => count !== undefined);
  }

  read(channel: number): boolean {
    return this.card.library.get_axis_output(this.card.cardNo, channel) !== 0;
  }

  pulseCount(channel: number): number {
    return this.counts.get(channel)?.sent() ?? this.readCount(channel);
  }

  write(channel: number, on: boolean): void {
    this.replaceTrain(channel);
    this.card.library.set_axis_output(this.card.cardNo, channel, Number(on));
  }

  toggle(channel: number): void {
    this.replaceTrain(channel);
    this.card.library.toggle_axis_output(this.card.cardNo, channel);
  }

  startTrain(channel: number, { onUs, offUs, count }: PulseSettings, sender: Sender): Promise<Outcome> {
    const { clock, library, cardNo } = this.card;
    return new Promise((resolve, reject) => {
      const began = clock.now();
      const end = (result: TaskResult): void => {
        if (result instanceof MotionError) return reject(result);
        resolve(outcomeOf(result, [], clock.now() - began));
      };
      // A stop also cancels an earlier train whose message was still being evaluated.
      if (sender.ticket < this.stops.of([channel])) return end("stopped");
      this.replaceTrain(channel);
      library.start_axis_output(cardNo, channel, onUs, offUs, count ?? 0);
      const period = (wholeSteps(onUs) + wholeSteps(offUs)) / 1000;
      const length = (count ?? Infinity) * period;
      this.trains.set(channel, { sender, count, began, length, end });
      this.counts.delete(channel);
      const maxSoFar = (): number => Math.floor(((clock.now() - began) * CLOCK_TOLERANCE) / period) + 1;
      if (count === undefined) end("done");
      else if (library.has("get_axis_output_count"))
        this.counts.set(channel, new PulseCount(count, () => this.readCount(channel), maxSoFar));
      this.card.wake();
    });
  }

  /** Leaves the output off. */
  stopTrain(channel: number, { ticket }: Sender): void {
    this.stops.note([channel], ticket);
    this.abortTrain(channel, "stopped");
  }

  scan(): void {
    for (const [channel, train] of this.trains) {
      const { count, began, length } = train;
      const elapsed = this.card.clock.now() - began;
      if (count === undefined || elapsed < length) continue;
      // A train that was over by its first reading looks like one that counts down and has not begun.
      if (this.readCount(channel) === count) this.counts.delete(channel);
      const sent = this.pulseCount(channel);
      if (sent >= count) this.endTrain(channel, "done");
      else if (elapsed > length * CLOCK_TOLERANCE + GRACE_MS) {
        const text = phrase("io.pulseTrainTimeout", { sent, count, channel });
        this.abortTrain(channel, this.card.error("TIMEOUT", text));
      }
    }
  }

  cancel(owner: string): void {
    this.abortTrains("deploy", (sender) => sender.owner === owner);
  }

  machineHalted(): void {
    this.abortTrains("stopped", () => true);
  }

  cycleEnded(id: string): void {
    this.abortTrains("stopped", ({ cycle }) => cycle === id);
  }

  private abortTrains(reason: AbortReason, isChosen: (sender: Sender) => boolean): void {
    for (const [channel, { sender }] of this.trains) if (isChosen(sender)) this.abortTrain(channel, reason);
  }

  /** Also ends a train that an earlier driver process left running. */
  private stopAnyTrain(channel: number): void {
    const { library, cardNo, model } = this.card;
    if (this.namedAt(channel)?.offAt === "never") return;
    if (model.gpio && library.has("stop_axis_output")) library.stop_axis_output(cardNo, channel);
  }

  private setSafeLevel(channel: number): void {
    const { library, cardNo, model, settings } = this.card;
    const named = this.namedAt(channel);
    // A named output's `offAt` outranks the safe value.
    const ofName = named && (named.shows || named.offAt === "never" ? "keep" : "off");
    const safe = ofName ?? settings[`safeOutput${channel as 0 | 1 | 2 | 3}`];
    // An aborted train may stop at either level, so that level is not kept.
    const keepsLevel = safe === "keep" && !this.trains.has(channel);
    this.endTrain(channel, "stopped");
    if (keepsLevel || !model.gpio || !library.has("set_axis_output")) return;
    library.set_axis_output(cardNo, channel, Number(safe === "on"));
  }

  private namedAt(channel: number): OutputSettings | undefined {
    return this.card.settings.outputs.find((output) => output.channel === channel);
  }

  private readCount(channel: number): number {
    return this.card.library.get_axis_output_count(this.card.cardNo, channel);
  }

  private replaceTrain(channel: number): void {
    if (this.trains.has(channel)) this.abortTrain(channel, "replaced");
  }

  /** The manual does not say at which level a stopped train rests, so the output is set too. */
  private abortTrain(channel: number, result: AbortReason | MotionError): void {
    this.card.library.stop_axis_output(this.card.cardNo, channel);
    this.endTrain(channel, result);
    this.card.library.set_axis_output(this.card.cardNo, channel, 0);
  }

  private endTrain(channel: number, result: TaskResult): void {
    this.trains.get(channel)?.end(result);
    this.trains.delete(channel);
  }
}
