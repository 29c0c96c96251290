// The cards that work together, and the state that they share.
import type { CardSettings } from "../../contract/card-fields";
import { MotionError } from "../../contract/errors";
import {
  needsReset,
  OVERRIDE,
  type Alarm,
  type MachineState,
  type MachineStatus,
} from "../../contract/machine";
import type { AbortReason, Sender } from "../../contract/outcome";
import { phrase, type Phrase } from "../../contract/phrase";
import { IO } from "../../driver/values";
import type { Axis } from "../axis/axis";
import type { Braking } from "../axis/stopping";
import { Alarms } from "./alarms";
import { Conditions } from "./conditions";
import { Cycle } from "./cycle";
import { HeldPositions } from "./held-positions";
import { InterlockError, Interlocks } from "./interlocks";
import type { Halt, MachineListener, MemberCard } from "./members";
import { Monitor } from "./monitor";

/** Its methods never throw for a failing card: that card goes offline, and leaves. */
export class Machine<Card extends MemberCard = MemberCard> {
  /** The cards that are online. A change makes a new list, so a loop over the list may lose a card. */
  cards: readonly Card[] = [];
  readonly conditions = new Conditions(() => this.cards);
  /** The nodes that can reset the machine. */
  controllers = 0;

  /** All cards of the machine by their numbers, online or not. */
  private readonly members = new Map<number, CardSettings>();
  #interlocks = new Interlocks([], this.conditions);
  #state: MachineState = "idle";
  #cause: Phrase | undefined;
  #cycle: Cycle | undefined;
  #override: number = OVERRIDE.max;
  /** An alarm is added before the state that it causes, so that both are reported together. */
  private readonly alarms = new Alarms();
  private readonly monitor: Monitor = new Monitor(this, this.alarms, () => this.changed());
  private lastStopTicket = -Infinity;
  private lastHoldTicket = -Infinity;
  private lastWaitEndTicket = -Infinity;

  /** `last` is the status from an earlier driver process. A stop and the override are kept. */
  constructor(last?: MachineStatus) {
    if (!last) return;
    this.#override = last.override;
    if (!needsReset(last.state)) return;
    [this.#state, this.#cause] = [last.state, last.cause];
    for (const alarm of last.alarms) this.alarms.add(alarm);
  }

  get state(): MachineState {
    return this.#state;
  }

  /** Set in `execute` and in `held`. */
  get cycle(): Cycle | undefined {
    return this.#cycle;
  }

  get override(): number {
    return this.#override;
  }

  get status(): MachineStatus {
    return { state: this.#state, cause: this.#cause, override: this.#override, alarms: this.alarms.list };
  }

  get hasAlarm(): boolean {
    return !this.alarms.isEmpty;
  }

  get interlocks(): Interlocks {
    return this.#interlocks;
  }

  get hasMembers(): boolean {
    return this.members.size > 0;
  }

  /** Without settings, the card no longer belongs to the machine. */
  setMember(cardNo: number, settings?: CardSettings): void {
    if (settings) this.members.set(cardNo, settings);
    else if (!this.members.delete(cardNo)) return;
    this.#interlocks.retire();
    this.#interlocks = new Interlocks([...this.members.values()], this.conditions);
    this.conditions.changes++;
  }

  get axes(): Axis[] {
    return this.cards.flatMap(({ axes }) => axes);
  }

  get emergencyInputIsOn(): boolean {
    return this.axes.some(({ io }) => io & IO.emergency);
  }

  /** The name of a card that belongs to the machine, but is not online. */
  get offlineCard(): string | undefined {
    const isOnline = (cardNo: number): boolean =>
      this.cards.some(({ settings }) => settings.cardNo === cardNo);
    return [...this.members.values()].find(({ cardNo }) => !isOnline(cardNo))?.name;
  }

  isInCycle({ cycle }: Sender): boolean {
    return cycle !== undefined && cycle === this.#cycle?.id;
  }

  /** Whether the machine was stopped after the sender's message. */
  stoppedSince({ ticket }: Sender): boolean {
    return ticket <= this.lastStopTicket;
  }

  /** The same for a stop or a hold. */
  haltedSince({ ticket }: Sender): boolean {
    return ticket <= Math.max(this.lastStopTicket, this.lastHoldTicket);
  }

  /** Whether a stop has ended the waits outside a cycle, after the sender's message. */
  waitsEndedSince({ ticket }: Sender): boolean {
    return ticket <= Math.max(this.lastStopTicket, this.lastWaitEndTicket);
  }

  /** A manual sequence must not go on from a wait, any more than from a move. */
  endManualWaits(ticket: number): void {
    this.lastWaitEndTicket = Math.max(this.lastWaitEndTicket, ticket);
  }

  requireNotStopped(): void {
    if (!needsReset(this.#state)) return;
    throw new MotionError("MACHINE_STOPPED", phrase("machine.isStopped", { cause: this.#cause ?? "" }));
  }

  requireNoCycle(): void {
    if (!this.#cycle) return;
    throw new MotionError(
      "BUSY",
      phrase(this.#cycle.held ? "machine.cycleIsHeld" : "machine.cycleIsRunning"),
    );
  }

  join(card: Card): void {
    this.cards = [...this.cards, card];
    this.conditions.changes++;
  }

  leave(card: Card): void {
    if (!this.cards.includes(card)) return;
    this.cards = this.cards.filter((other) => other !== card);
    this.conditions.changes++;
    this.abortCycle("CARD_OFFLINE", phrase("machine.cardLost", { card: card.settings.name }));
  }

  setOverride(percent: number): void {
    this.#override = percent;
    this.changed();
  }

  start(): Cycle {
    this.clearRefusals();
    this.tellFeatures((feature) => feature.cycleStarts?.());
    // The cycle may need a flag that was cleared just now.
    const broken = this.#interlocks.ofCycle();
    if (broken) throw broken;
    const cycle = (this.#cycle = new Cycle());
    this.enter("execute");
    return cycle;
  }

  /** The cycle's motion must have ended. */
  finish(): void {
    this.haltOutputs("stop");
    this.endCycle("finished", "idle");
  }

  /** Outside a cycle it only stops the motion. `ticket` is that of the hold's own message, if it had one. */
  hold(cause: Phrase, ticket = this.lastTicket): void {
    this.lastHoldTicket = Math.max(this.lastHoldTicket, ticket);
    const cycle = this.#cycle;
    if (!cycle) {
      this.endManualWaits(ticket);
      return void this.stopCards("quick", "stopped", ticket);
    }
    const fatal = this.causeOfAbortAtHold();
    if (fatal) return this.abortCycle("NOT_SUPPORTED", fatal);
    const wasHeld = cycle.held !== undefined;
    const held = (cycle.held ??= new HeldPositions(this.axes, this.axesStayingEnabled));
    for (const card of this.cards) card.attempt(() => card.scheduler.hold());
    for (const card of this.cards) card.attempt(() => card.axes.forEach((axis) => held.track(axis)));
    if (!cycle.end) this.haltOutputs("hold");
    // A card that failed just now has ended the cycle.
    if (wasHeld || cycle.end) return;
    this.tellFeatures((feature) => feature.machineHalted?.());
    if (!cycle.end) this.enter("held", cause);
  }

  resume(): void {
    const cycle = this.#cycle;
    if (!cycle?.held) return;
    cycle.held = undefined;
    this.clearRefusals();
    for (const { scheduler } of this.cards) scheduler.held.resume();
    this.enter("execute");
    // A command that waited may be meant for a running move, as `change-speed` is.
    for (const card of this.cards) card.attempt(() => card.scheduler.startReady());
    cycle.releaseWaiting();
  }

  /** Resolves when every axis is at rest, or its card is lost. */
  stop(mode: Braking, ticket: number): Promise<unknown> {
    return this.halt("stopped", phrase("machine.stopWasGiven"), mode, "stopped", ticket);
  }

  /** Does nothing outside a cycle. */
  abortCycle(code: MotionError["code"], cause: Phrase, reason: AbortReason = "stopped"): void {
    if (!this.#cycle) return;
    this.alarms.add({ code, text: cause });
    void this.halt("aborted", cause, "quick", reason, this.lastTicket);
  }

  abortForDeploy(): void {
    this.abortCycle("MACHINE_STOPPED", phrase("machine.deployInCycle"), "deploy");
  }

  tripWatchdog(cause: Phrase): void {
    this.alarms.add({ code: "MACHINE_STOPPED", text: cause });
    void this.halt("aborted", cause, "quick", "stopped", this.lastTicket);
    for (const card of this.cards) void card.makeSafe("stopped");
    this.tellFeatures((feature) => feature.watchdogTripped?.(cause));
  }

  /** A command of the cycle was refused or has failed, or an axis has a fault. */
  fail(cause: MotionError): void {
    if (cause.code === "EMERGENCY_STOP") return this.abortCycle(cause.code, cause.text);
    const { code, text } = cause instanceof InterlockError ? this.monitor.latchAlarm(cause) : cause;
    this.holdWithAlarm(code, text);
  }

  /** Returns false if the list of alarms is full. The machine holds all the same. */
  holdWithAlarm(code: Alarm["code"], text: Phrase, ticket?: number): boolean {
    const isListed = this.alarms.add({ code, text });
    this.hold(text, ticket);
    this.changed();
    return isListed;
  }

  /** Clears the alarms whose cause is gone, and ends a stop. The axes' faults are for the caller to clear. */
  reset(): void {
    this.alarms.reset();
    if (needsReset(this.#state)) this.enter("idle");
    else this.changed();
  }

  haltOutputs(halt: Halt): void {
    this.tellFeatures((feature) => feature.outputsHalted?.(halt));
  }

  reportTrip(error: MotionError): void {
    this.tellFeatures((feature) => feature.interlockTripped?.(error));
  }

  /** Runs at the end of each scan of a card. */
  scan(card: Card): void {
    if (this.cards.includes(card)) this.monitor.scan(card);
  }

  /** What was refused by hand has no bearing on the cycle. */
  private clearRefusals(): void {
    for (const { scheduler, axes } of this.cards) scheduler.refusals.clear(axes, this.lastTicket);
  }

  private causeOfAbortAtHold(): Phrase | undefined {
    const jobs = this.cards.flatMap(({ axes, scheduler }) => axes.map((axis) => scheduler.jobOn(axis)));
    return jobs.map((job) => job?.endsAtHold).find((cause) => typeof cause === "object");
  }

  /** Without those that wait for a `disable`. */
  private get axesStayingEnabled(): Axis[] {
    return this.cards.flatMap(({ axes, scheduler }) =>
      axes.filter((axis) => axis.enabled && !scheduler.awaitsDisable(axis)),
    );
  }

  private get lastTicket(): number {
    return Math.max(0, ...this.cards.map(({ scheduler }) => scheduler.lastTicket));
  }

  private halt(
    state: MachineState,
    cause: Phrase,
    mode: Braking,
    reason: AbortReason,
    ticket: number,
  ): Promise<unknown> {
    this.lastStopTicket = Math.max(this.lastStopTicket, ticket);
    const atRest = this.stopCards(mode, reason, ticket);
    this.haltOutputs("stop");
    this.endCycle(reason, state, cause);
    this.tellFeatures((feature) => feature.machineHalted?.());
    return atRest;
  }

  private stopCards(mode: Braking, reason: AbortReason, ticket: number): Promise<unknown> {
    return Promise.allSettled(this.cards.map((card) => card.stop(card.axes, mode, reason, ticket)));
  }

  private endCycle(end: NonNullable<Cycle["end"]>, state: MachineState, cause?: Phrase): void {
    const cycle = this.#cycle;
    this.#cycle = undefined;
    this.enter(state, cause);
    if (!cycle) return;
    [cycle.end, cycle.held] = [end, undefined];
    this.tellFeatures((feature) => feature.cycleEnded?.(cycle.id));
    cycle.releaseWaiting();
  }

  private enter(state: MachineState, cause?: Phrase): void {
    [this.#state, this.#cause] = [state, cause];
    this.changed();
  }

  private changed(): void {
    this.tellFeatures((feature) => feature.machineChanged?.());
  }

  private tellFeatures(tell: (feature: MachineListener) => void): void {
    for (const card of this.cards) card.tellFeatures(tell);
  }
}
