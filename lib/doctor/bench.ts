// The test bench: a card without motors, with helpers to send pulses and to watch the counters.
import { ignoringErrors } from "../contract/ignoring-errors";
import { axisPort, type AxisPort } from "../driver/axis-port";
import type { Clock } from "../driver/clock";
import type { Library } from "../driver/library";
import * as V from "../driver/values";
import type { Reporter, UserRequest, Verdict } from "./findings";
import type { Options } from "./options";
import { stopAllAxes } from "./stop";
import type { FoundCard } from "./survey";

/** In pulses a second. */
export const RATE = 2000;
export const START_RATE = 200;
export type Speeds = readonly [startRate: number, rate: number, upSeconds: number, downSeconds: number];
/** The speed arguments of a move with short ramps, and of one with none. */
export const RAMPED = [START_RATE, RATE, 0.05, 0.05] as const;
export const FLAT = [RATE, RATE, 0.05, 0.05] as const;

/** Longer than any move that is waited for. */
const MOVE_TIMEOUT_MS = 5000;
/** How late a card may show that it is busy. */
const BUSY_LATE_MS = 100;
/** A card that shows busy late may handle a stop before the move, so the stop is repeated after this time. */
const SECOND_STOP_MS = 30;
const BLOCKING_SIGNALS = ["emergency", "alarm", "positiveLimit", "negativeLimit"] as const;

/** The computer was too slow to see what the card did, so the check is tried again. */
export class PollingTooSlow extends Error {
  constructor() {
    super("The computer was too busy to watch the counters.");
  }
}

export interface Check {
  readonly subject: string;
  /** What the user should avoid unless the check passes. Missing if the package handles every result. */
  readonly avoid?: string;
  run(bench: Bench): Verdict | Promise<Verdict>;
}

/** The command counters of x, y and z. They were read between `earliest` and `latest`, in ms. */
export interface Sample {
  earliest: number;
  latest: number;
  x: number;
  y: number;
  z: number;
}

export interface RunContext {
  clock: Clock;
  reporter: Reporter;
  /** Ctrl-C, or the end of the program that started this one. */
  signal: AbortSignal;
}

export class Bench {
  readonly cardNo: number;
  readonly model: V.Model;
  readonly clock: Clock;
  readonly x: AxisPort;
  readonly y: AxisPort;
  readonly z: AxisPort;
  /** The axis whose switches the user trips. */
  readonly switchPort: AxisPort;
  /** Every axis that gets pulses, by index. */
  readonly ports = new Map<number, AxisPort>();

  constructor(
    readonly library: Library,
    card: FoundCard,
    readonly options: Options,
    private readonly context: RunContext,
  ) {
    this.cardNo = card.cardNo;
    this.model = card.model;
    this.clock = context.clock;
    const addPort = (axis: number): AxisPort => {
      const port = axisPort(library, card.cardNo, axis);
      this.ports.set(axis, port);
      return port;
    };
    this.x = addPort(0);
    this.y = addPort(1);
    this.z = addPort(2);
    this.switchPort = addPort(options.switchAxis);
  }

  /** Open inputs may read as on, so their logic is set to make them read as off. The servos are already off. */
  prepare(): void {
    const limits = V.IO.positiveLimit | V.IO.negativeLimit;
    for (const port of this.ports.values()) {
      setLogicToReadOff(port, limits, (logic) => port.set_ell(logic, V.SIGNAL_STOP.immediate));
      setLogicToReadOff(port, V.IO.alarm, (logic) => port.set_alm(logic, V.SIGNAL_STOP.immediate));
    }
  }

  /** Stops every axis and undoes a check's settings. Resolves to whether all axes were seen at rest. */
  async stopAndCleanUp(): Promise<boolean> {
    const stop = (): Promise<boolean> => stopAllAxes(this.library, this, this.clock);
    const [, atRest] = await Promise.all([stop(), this.pause(SECOND_STOP_MS).then(stop)]);
    const { interrupts } = this.model;
    if (interrupts) ignoringErrors(() => this.library.int_control(this.cardNo, 0));
    for (const port of this.ports.values()) {
      if (interrupts) ignoringErrors(() => port.set_int_factor(0));
      ignoringErrors(() => port.disable_command_ring_counter());
      ignoringErrors(() => port.disable_soft_limit());
      ignoringErrors(() => port.set_command(0));
      ignoringErrors(() => port.set_position(0));
      ignoringErrors(() => port.reset_error_counter());
    }
    return atRest;
  }

  /** Throws if a signal would stop the axes, because the counters then say nothing about the check. */
  requireNoBlockingSignal(): void {
    this.context.signal.throwIfAborted();
    for (const [axis, port] of this.ports) {
      const io = port.get_io_status();
      const blocking = BLOCKING_SIGNALS.find((name) => io & V.IO[name]);
      if (blocking) throw new Error(`The ${blocking} input of axis ${axis} is on, and has to be off.`);
    }
  }

  pause(milliseconds: number): Promise<void> {
    return new Promise((resolve) => this.clock.after(milliseconds, resolve));
  }

  /** Resolves to whether the condition became true in time. */
  async waitUpTo(milliseconds: number, condition: () => boolean): Promise<boolean> {
    const deadline = this.clock.now() + milliseconds;
    for (;;) {
      const late = this.clock.now() >= deadline;
      const met = condition();
      this.requireNoBlockingSignal();
      if (met || late) return met;
      await this.pause(1);
      this.context.signal.throwIfAborted();
    }
  }

  async waitUntil(condition: () => boolean): Promise<void> {
    if (await this.waitUpTo(MOVE_TIMEOUT_MS, condition)) return;
    throw new Error(`The card did not complete a move within ${MOVE_TIMEOUT_MS} ms.`);
  }

  get atRest(): boolean {
    return [...this.ports.values()].every((port) => port.motion_done() === V.MOTION.stopped);
  }

  /** Waits for the end of the move that was just started, and calls `watch` at each poll. */
  async waitForRest(watch: () => void = () => undefined): Promise<void> {
    const restsNow = (): boolean => {
      watch();
      return this.atRest;
    };
    await this.waitUpTo(BUSY_LATE_MS, () => !restsNow());
    await this.waitUntil(restsNow);
    watch();
  }

  /** Waits for the end of the move that was just started, and returns the counters read during it. */
  async sampleCounters(): Promise<Sample[]> {
    const { clock, x, y, z } = this;
    const samples: Sample[] = [];
    await this.waitForRest(() => {
      const earliest = clock.now();
      const counts = { x: x.get_command(), y: y.get_command(), z: z.get_command() };
      samples.push({ earliest, latest: clock.now(), ...counts });
    });
    return samples;
  }

  /** Moves one axis by a distance, and returns how far its command counter went. */
  async move(port: AxisPort, distance: number, speeds: Speeds = RAMPED): Promise<number> {
    const start = port.get_command();
    port.start_tr_move(distance, ...speeds);
    await this.waitForRest();
    return port.get_command() - start;
  }

  /** Asks the user to do something to an axis, and resolves to whether its effect was seen in time. */
  askUser(signal: UserRequest["signal"], axis: number, effect: () => boolean): Promise<boolean> {
    const { waitMs } = this.options;
    const task = signal === "home" ? "Trip the home switch" : "Turn the encoder";
    const text = `${task} of axis ${axis} by hand. You have ${waitMs / 1000} s.`;
    this.context.reporter.ask({ signal, axis, text });
    return this.waitUpTo(waitMs, effect);
  }
}

/** Sets the logic so that these signals do not all read as on. */
export function setLogicToReadOff(port: AxisPort, signals: number, setLogic: (logic: number) => void): void {
  setLogic(V.LOGIC["active-low"]);
  if ((port.get_io_status() & signals) === signals) setLogic(V.LOGIC["active-high"]);
}
