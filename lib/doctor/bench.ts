// A card with no motors on it, and what the checks need to send it pulses and watch its counters.
import { axisPort } from "../driver/axis-port";
import type { AxisPort } from "../driver/axis-port";
import type { Clock } from "../driver/clock";
import type { Library } from "../driver/library";
import * as V from "../driver/values";
import type { Model } from "../driver/values";
import type { Audience, HandRequest, Verdict } from "./findings";
import { halt, pause, succeeds } from "./halt";
import type { Options } from "./options";
import type { FoundCard } from "./survey";

/** In pulses a second. */
export const RATE = 2000;
export const START_RATE = 200;
export type Speeds = readonly [startRate: number, rate: number, upSeconds: number, downSeconds: number];
/** The speed arguments of a move with short ramps, and of one with none. */
export const RAMPED = [START_RATE, RATE, 0.05, 0.05] as const;
export const FLAT = [RATE, RATE, 0.05, 0.05] as const;

/** Longer than any move that is waited for. */
const PATIENCE_MS = 5000;
/** How late a card may show that it is busy. */
const BUSY_LATE_MS = 100;
const BLOCKING = ["emergency", "alarm", "positiveLimit", "negativeLimit"] as const;

/** The computer was too slow to see what the card did, so the check is worth another try. */
export class Missed extends Error {
  constructor() {
    super("The computer was too busy to watch the counters.");
  }
}

export interface Check {
  readonly subject: string;
  /** What to do without, unless the check passes. Missing where the package copes with every result. */
  readonly avoid?: string;
  run(bench: Bench): Promise<Verdict>;
}

/** The command counters of x, y and z. They were read between two times, in ms. */
export interface Sample {
  earliest: number;
  latest: number;
  x: number;
  y: number;
  z: number;
}

export interface Surroundings {
  clock: Clock;
  audience: Audience;
  /** Ctrl-C, or the end of the program that started this one. */
  signal: AbortSignal;
}

export class Bench {
  readonly cardNo: number;
  readonly model: Model;
  readonly clock: Clock;
  readonly x: AxisPort;
  readonly y: AxisPort;
  readonly z: AxisPort;
  /** The axis whose switches the user trips. */
  readonly switched: AxisPort;
  /** All that get pulses, by index. */
  readonly ports = new Map<number, AxisPort>();

  constructor(
    readonly library: Library,
    card: FoundCard,
    readonly options: Pick<Options, "switchAxis" | "waitMs" | "pulseOutput">,
    private readonly around: Surroundings,
  ) {
    this.cardNo = card.cardNo;
    this.model = card.model;
    this.clock = around.clock;
    const use = (axis: number): AxisPort => {
      const port = axisPort(library, card.cardNo, axis);
      this.ports.set(axis, port);
      return port;
    };
    this.x = use(0);
    this.y = use(1);
    this.z = use(2);
    this.switched = use(options.switchAxis);
  }

  /** Open inputs may read as on, so each gets the logic with which it reads as off. The reset has switched the servos off. */
  prepare(): void {
    const limits = V.IO.positiveLimit | V.IO.negativeLimit;
    for (const port of this.ports.values()) {
      quieten(port, limits, (logic) => port.set_ell(logic, V.SIGNAL_STOP.immediate));
      quieten(port, V.IO.alarm, (logic) => port.set_alm(logic, V.SIGNAL_STOP.immediate));
    }
  }

  /** Stops every axis, and takes back what a check may have set. Gives whether they were seen at rest. */
  async tidy(): Promise<boolean> {
    const atRest = await halt(this.library, this, this.clock);
    const { interrupts } = this.model;
    if (interrupts) succeeds(() => this.library.int_control(this.cardNo, 0));
    for (const port of this.ports.values()) {
      if (interrupts) succeeds(() => port.set_int_factor(0));
      succeeds(() => port.disable_command_ring_counter());
      succeeds(() => port.disable_soft_limit());
      succeeds(() => port.set_command(0));
      succeeds(() => port.set_position(0));
      succeeds(() => port.reset_error_counter());
    }
    return atRest;
  }

  /** Throws where a signal would stop the axes, since the counters then say nothing about the check. */
  requireFree(): void {
    this.around.signal.throwIfAborted();
    for (const [axis, port] of this.ports) {
      const io = port.get_io_status();
      const blocking = BLOCKING.find((name) => io & V.IO[name]);
      if (blocking) throw new Error(`The ${blocking} input of axis ${axis} is on, and has to be off.`);
    }
  }

  /** Gives whether the condition came true in time. */
  async within(milliseconds: number, condition: () => boolean): Promise<boolean> {
    const deadline = this.clock.now() + milliseconds;
    for (;;) {
      const late = this.clock.now() >= deadline;
      const met = condition();
      this.requireFree();
      if (met || late) return met;
      await pause(this.clock, 1);
      this.around.signal.throwIfAborted();
    }
  }

  async until(condition: () => boolean): Promise<void> {
    if (await this.within(PATIENCE_MS, condition)) return;
    throw new Error(`The card did not get on with a move within ${PATIENCE_MS} ms.`);
  }

  get atRest(): boolean {
    return [...this.ports.values()].every((port) => port.motion_done() === V.MOTION.stopped);
  }

  /** Waits for the end of what was just started. `watch` runs all the while. */
  async finish(watch: () => void = () => undefined): Promise<void> {
    const restsNow = (): boolean => {
      watch();
      return this.atRest;
    };
    await this.within(BUSY_LATE_MS, () => !restsNow());
    await this.until(restsNow);
    watch();
  }

  /** Waits for the end of what was just started, and gives the counters on the way. */
  async record(): Promise<Sample[]> {
    const { clock, x, y, z } = this;
    const samples: Sample[] = [];
    await this.finish(() => {
      const earliest = clock.now();
      const counts = { x: x.get_command(), y: y.get_command(), z: z.get_command() };
      samples.push({ earliest, latest: clock.now(), ...counts });
    });
    return samples;
  }

  /** Moves one axis by a distance, and gives how far its command counter went. */
  async move(port: AxisPort, distance: number, speeds: Speeds = RAMPED): Promise<number> {
    const start = port.get_command();
    port.start_tr_move(distance, ...speeds);
    await this.finish();
    return port.get_command() - start;
  }

  /** Asks the user to do something to an axis, and gives whether its effect came in time. */
  byHand(signal: HandRequest["signal"], axis: number, effect: () => boolean): Promise<boolean> {
    const { waitMs } = this.options;
    const task = signal === "home" ? "Trip the home switch" : "Turn the encoder";
    this.around.audience.ask({
      signal,
      axis,
      text: `${task} of axis ${axis} by hand. You have ${waitMs / 1000} s.`,
    });
    return this.within(waitMs, effect);
  }
}

/** Sets the logic with which these signals do not all read as on. */
export function quieten(port: AxisPort, signals: number, setLogic: (logic: number) => void): void {
  setLogic(V.LOGIC["active-low"]);
  if ((port.get_io_status() & signals) === signals) setLogic(V.LOGIC["active-high"]);
}
