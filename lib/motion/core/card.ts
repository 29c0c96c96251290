import { isAll, isKeyOf } from "../../contract/axis-keys";
import type { AxisSettings, CardSettings } from "../../contract/card-fields";
import { MotionError } from "../../contract/errors";
import { ignoringErrors } from "../../contract/ignoring-errors";
import { OVERRIDE } from "../../contract/machine";
import type { AbortReason, Outcome, Sender } from "../../contract/outcome";
import { phrase, type Phrase } from "../../contract/phrase";
import { axisPort } from "../../driver/axis-port";
import type { Clock } from "../../driver/clock";
import type { Library } from "../../driver/library";
import { Axis } from "../axis/axis";
import { CardMotor } from "../axis/card-motor";
import type { Fault } from "../axis/faults";
import { sendStop, useStopDecel, type Braking } from "../axis/stopping";
import { Machine } from "../machine/machine";
import type { MachineListener, Signal } from "../machine/members";
import { SafeOutputs } from "../machine/safe-outputs";
import { cardError, identify, requireFit, type NamedModel } from "./identify";
import type { Job } from "./job";
import { Scheduler } from "./scheduler";
import type { Task } from "./task";

export const SCAN_MS = 1;
export const SCAN_AT_REST_MS = 25;
/** This close to a move's expected end, scans follow each other with no timer, so the next move starts sooner. */
const NEAR_END_MS = 1.5;

/** Takes part in the card's scan: a feature of the card, or one subscription. */
export interface Feature extends MachineListener {
  /** Runs once while the card opens, when its axes are at rest. */
  open?(): void;
  /** Whether the feature now needs a scan each millisecond. */
  readonly watching?: boolean;
  /** Runs in each scan, after the axes were polled and before their jobs step. An error takes the card offline. */
  scan?(): void;
  faulted?(fault: Fault): void;
  /** A comparator has fired at this position, in units. */
  compared?(axis: Axis, position: number): void;
  /** Ends whatever a node's finished commands left running. */
  cancel?(owner: string): void;
  close?(): void;
}

function isNearEndOfMove(axis: Axis, now: number): boolean {
  return Math.abs((axis.currentMove.expectedEndTime ?? Infinity) - now) < NEAR_END_MS && axis.moving;
}

/** One open card: its axes, their scheduler, and the scan that drives both. */
export class Card {
  readonly cardNo: number;
  readonly scheduler: Scheduler;
  readonly safeOutputs = new SafeOutputs();
  /** The named inputs, outputs and flags, by `nameKey`. */
  readonly signals = new Map<string, Signal>();
  onWarning: (text: Phrase) => void = () => undefined;
  /** Keeps an action's calls out of the flight record. */
  unrecorded = (action: () => void): void => action();
  /** Called once, when the card can no longer be read or stopped. */
  onLost: (error: MotionError) => void = () => undefined;
  /** The card was made safe, and Node-RED has sent nothing since. */
  unattended = false;

  /** The scheduler has the same list, so new settings change it in place. */
  readonly #axes: Axis[];
  private detected: NamedModel | undefined;
  private readonly features = new Set<Feature>();
  private nextScan: { due: number; cancel: () => void } | undefined;
  private scanning = false;
  private hurried = false;
  private closedBy: MotionError | undefined;

  constructor(
    readonly library: Library,
    public settings: CardSettings,
    readonly clock: Clock,
    public machine = new Machine<Card>(),
  ) {
    this.cardNo = settings.cardNo;
    this.#axes = settings.axes.map((axis) => this.createAxis(axis));
    this.scheduler = new Scheduler(this.axes, clock, {
      wake: () => this.wake(),
      faulted: (fault) => this.features.forEach((feature) => feature.faulted?.(fault)),
      schedulerOf: (axis) => this.cardOf(axis).scheduler,
      isInCycle: (sender) => this.machine.isInCycle(sender),
      cycleFailed: (error) => this.machine.fail(error),
      brokenInterlock: ({ job, sender }) =>
        this.machine.interlocks.ofJob(job, { isManual: sender.cycle === undefined }),
      interlockTripped: (error) => this.machine.reportTrip(error),
    });
  }

  get axes(): readonly Axis[] {
    return this.#axes;
  }

  get isOpen(): boolean {
    return !this.closedBy && this.machine.cards.includes(this);
  }

  get model(): NamedModel {
    if (!this.detected) throw this.error("CARD_OFFLINE", phrase("card.notOpen"));
    return this.detected;
  }

  get speedFactor(): number {
    return this.machine.override / OVERRIDE.max;
  }

  requireInterlocks(axis: Axis): void {
    this.scheduler.requireInterlocks(axis);
  }

  error(code: MotionError["code"], text: Phrase): MotionError {
    return cardError(this.settings, code, text);
  }

  /** Finds an axis by name or index. */
  axis(key: string): Axis {
    const axis = this.find(key);
    if (axis) return axis;
    const known = this.axes.map(({ name, settings }) => `${name} (${settings.index})`).join(", ");
    const name = JSON.stringify(key.slice(0, 60));
    throw this.error(
      "INVALID_INPUT",
      known ? phrase("card.unknownAxis", { name, known }) : phrase("card.unknownAxisNoneListed", { name }),
    );
  }

  /** Like `select`, but a name may also be that of an axis on another card of the machine. */
  selectInMachine(keys: readonly string[]): Axis[] {
    return [...new Set(keys.flatMap((key) => this.findInMachine(key) ?? this.select([key])))];
  }

  cardOf(axis: Axis): Card {
    return this.machine.cards.find(({ axes }) => axes.includes(axis)) ?? this;
  }

  /** Whether `selectInMachine` finds the key. */
  knows(key: string): boolean {
    return isAll(key.trim()) || (this.find(key) ?? this.findInMachine(key)) !== undefined;
  }

  private findInMachine(key: string): Axis | undefined {
    return this.machine.conditions.axis(key.trim());
  }

  private find(key: string): Axis | undefined {
    return this.axes.find(({ settings }) => isKeyOf(settings, key.trim()));
  }

  /** Finds several, in the order given and each once. `all` is every listed axis. */
  select(keys: readonly string[]): Axis[] {
    return [...new Set(keys.flatMap((key) => (isAll(key.trim()) ? this.axes : this.axis(key))))];
  }

  /** The library must be open. Any motion that an earlier process left running is stopped first. */
  async open(): Promise<void> {
    const { library, settings } = this;
    const model = identify(library, settings);
    library.initial(this.cardNo);
    this.detected = model;
    const stopped = this.stop(this.axes, "quick");
    try {
      this.safeOutputs.apply();
    } finally {
      await stopped;
    }
    if (this.closedBy) throw this.closedBy;
    for (const feature of this.features) feature.open?.();
    if (settings.iniFile) library.config_from_file(settings.cardNo, settings.iniFile);
    for (const axis of this.axes) axis.open();
    this.machine.setMember(this.cardNo, settings);
    this.machine.join(this);
  }

  /** Nothing may run. `kept` has the axes that go on under their new settings, by index. */
  applySettings(settings: CardSettings, kept: ReadonlyMap<number, Axis>, machine: Machine<Card>): void {
    requireFit(settings, this.model);
    for (const axis of this.axes) if (!kept.has(axis.settings.index)) axis.close();
    this.settings = settings;
    const axes = settings.axes.map((axis) => kept.get(axis.index) ?? this.createAxis(axis));
    this.#axes.splice(0, Infinity, ...axes);
    for (const one of settings.axes) kept.get(one.index)?.applySettings(one);
    for (const axis of axes) if (!kept.has(axis.settings.index)) axis.open();
    if (machine === this.machine) return;
    this.machine.leave(this);
    this.machine = machine;
    machine.join(this);
  }

  private createAxis(settings: AxisSettings): Axis {
    const { library, cardNo } = this;
    return new Axis(
      this,
      settings,
      new CardMotor(library, cardNo, settings),
      axisPort(library, cardNo, settings.index),
    );
  }

  /** Gives a job to the scheduler. */
  async run(job: Job, sender: Sender): Promise<Outcome> {
    if (job.axes.length === 0) throw this.error("INVALID_INPUT", phrase("card.noAxes"));
    return this.guarded(() => {
      // At rest, scans are slow, so the last reading may be old.
      if (!this.scheduler.busy) this.scanOnce();
      return this.scheduler.submit(job, sender).outcome;
    });
  }

  /** For one of the several jobs of a command. Unlike `run`, it does not scan first. */
  submit(job: Job, sender: Sender, waitsFor: readonly Task[]): Task {
    this.scheduler.noteTicket(sender.ticket);
    return this.guarded(() => this.scheduler.submit(job, sender, waitsFor));
  }

  /** Resolves when the axes are at rest. */
  async stop(axes: readonly Axis[], mode: Braking, reason?: AbortReason, ticket?: number): Promise<void> {
    await this.guarded(() => this.scheduler.stop(axes, mode, reason, ticket));
    if (this.closedBy) throw this.closedBy;
  }

  /** Ends all the motion that a node began. */
  cancel(owner: string): void {
    this.attempt(() => this.scheduler.cancel(owner));
    this.tellFeatures((feature) => feature.cancel?.(owner));
  }

  /** Never throws: an error takes the card offline. */
  attempt(action: () => void): void {
    ignoringErrors(() => this.guarded(action));
    this.wake();
  }

  tellFeatures(tell: (feature: Feature) => void): void {
    for (const feature of [...this.features]) this.attempt(() => tell(feature));
  }

  /** Returns a function that detaches the feature. */
  attach(feature: Feature): () => void {
    this.features.add(feature);
    this.wake();
    return () => this.features.delete(feature);
  }

  /** Adds a feature for the card's whole life. Features scan in the order in which they were added. */
  protected add<Kind extends Feature>(feature: Kind): Kind {
    this.features.add(feature);
    return feature;
  }

  /** Call it once for each position, in the scan that saw it. Subscribers' reactions run before it returns. */
  reportCompare(axis: Axis, position: number): void {
    for (const feature of this.features) feature.compared?.(axis, position);
  }

  /** Work is waiting for the next scan, so that scan needs no timer. */
  hurry(): void {
    this.hurried = true;
    this.wake();
  }

  /** Brings the next scan forward, if something now needs that. */
  wake(): void {
    if (this.closedBy) return;
    let needsFastScan = this.scheduler.busy || this.machine.cycle !== undefined;
    for (const feature of this.features) needsFastScan ||= feature.watching === true;
    const now = this.clock.now();
    const atOnce =
      needsFastScan &&
      this.clock.soon !== undefined &&
      (this.hurried || this.axes.some((axis) => isNearEndOfMove(axis, now)));
    const delay = atOnce ? 0 : needsFastScan ? SCAN_MS : SCAN_AT_REST_MS;
    const due = now + delay;
    if (this.nextScan && this.nextScan.due <= due) return;
    this.nextScan?.cancel();
    const scan = (): void => {
      this.nextScan = undefined;
      this.scan();
    };
    const cancel = (atOnce && this.clock.soon?.(scan)) || this.clock.after(delay, scan);
    this.nextScan = { due, cancel };
  }

  /** Reads the card, and steps the features and the jobs. An interrupt may call it early. */
  scan(): void {
    if (this.closedBy) return;
    try {
      this.scanOnce();
      this.wake();
    } catch (error) {
      this.goOffline(error);
    }
  }

  /** Ramps every axis down and sets the outputs to their safe values. Never rejects. */
  async makeSafe(reason: AbortReason): Promise<void> {
    this.unattended = true;
    const stopped = this.stop(this.axes, "quick", reason).catch(() => undefined);
    ignoringErrors(() => this.safeOutputs.apply());
    await stopped;
  }

  /** Leaves the machine safe and the servos off. Never rejects. */
  async close(reason: AbortReason): Promise<void> {
    if (this.closedBy) return;
    this.machine.leave(this);
    if (this.detected) {
      await this.makeSafe(reason);
      for (const axis of this.closedBy ? [] : this.axes) ignoringErrors(() => axis.close());
    }
    this.shutDown(this.error("CARD_OFFLINE", phrase("card.closed")));
  }

  private scanOnce(): void {
    // A resume lets commands start within a scan, and a command may ask for a scan first.
    if (this.scanning) return;
    this.scanning = true;
    this.hurried = false;
    try {
      for (const axis of this.axes) axis.poll();
      for (const feature of this.features) feature.scan?.();
      this.scheduler.step();
      this.machine.scan(this);
    } finally {
      this.scanning = false;
    }
  }

  private guarded<Result>(action: () => Result): Result {
    if (this.closedBy) throw this.closedBy;
    try {
      return action();
    } catch (error) {
      throw this.goOffline(error);
    }
  }

  /** A card that cannot be read cannot be supervised, so nothing may run on. */
  private goOffline(thrown: unknown): MotionError {
    const error = MotionError.from(thrown, phrase("prefix.card", { card: this.settings.name }));
    if (this.closedBy) return error;
    useStopDecel(this.axes);
    for (const axis of this.axes) ignoringErrors(() => sendStop(axis, "ramp"));
    ignoringErrors(() => this.safeOutputs.apply());
    this.shutDown(error);
    this.machine.leave(this);
    this.onLost(error);
    return error;
  }

  private shutDown(error: MotionError): void {
    if (this.closedBy) return;
    this.closedBy = error;
    this.nextScan?.cancel();
    // An enable or a reset continues through a ramped stop, and may have left ERC or the alarm reset on.
    const jobs = new Set(this.axes.map((axis) => this.scheduler.jobOn(axis)));
    for (const job of jobs) if (!job?.activity) ignoringErrors(() => job?.cleanUp?.());
    this.scheduler.failAll(error);
    for (const feature of [...this.features]) ignoringErrors(() => feature.close?.());
    this.features.clear();
  }
}
