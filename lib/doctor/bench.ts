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
/** The speed arguments of a move with short ramps, and of one with none. */
export const RAMPED = [START_RATE, RATE, 0.05, 0.05] as const;
export const FLAT = [RATE, RATE, 0.05, 0.05] as const;
/** A move that outlasts its check, and still ends by itself if the doctor dies. */
export const FAR = 10 * RATE;

/** Longer than any move that is waited for. */
const PATIENCE_MS = 5000;
/** How late a card may show that it is busy. */
const BUSY_LATE_MS = 100;
export const ALL_EVENTS = Object.values(V.INTERRUPT).reduce((mask, bit) => mask | bit);
const BLOCKING = ["emergency", "alarm", "positiveLimit", "negativeLimit"] as const;

/** The computer was too slow to see what the card did, so the check is worth another try. */
export class Missed extends Error {
  constructor() {
    super("The computer was too busy to watch the counters.");
  }
}

export interface Check {
  readonly subject: string;
  /** What to do without, unless the check passes or names a setting. */
  readonly avoid: string;
  run(bench: Bench): Promise<Verdict>;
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
  /** The subjects of the checks that have passed. */
  readonly passed = new Set<string>();
  /** The event word after each input that the user tripped, where the card gave one. */
  readonly eventsByHand = new Map<HandRequest["signal"], number>();

  constructor(
    readonly library: Library,
    card: FoundCard,
    private readonly options: Pick<Options, "switchAxis" | "waitMs">,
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

  /** Open inputs may read as on, so each gets the logic with which it reads as off. The servos stay off. */
  prepare(): void {
    const limits = V.IO.positiveLimit | V.IO.negativeLimit;
    for (const port of this.ports.values()) {
      port.set_servo(0);
      quieten(port, limits, (logic) => port.set_ell(logic, V.SIGNAL_STOP.immediate));
      quieten(port, V.IO.alarm, (logic) => port.set_alm(logic, V.SIGNAL_STOP.immediate));
      port.set_inp(0, V.LOGIC["active-low"]);
      port.set_sd(0, V.LOGIC["active-low"], 0, V.SLOW_DOWN_MODE.slow);
      // A build that lacks one of these cannot have set it either.
      succeeds(() => port.backlash_comp(0));
      succeeds(() => port.disable_command_ring_counter());
      succeeds(() => port.disable_position_ring_counter());
      succeeds(() => port.unfix_speed_range());
    }
  }

  /** Stops every axis, and takes back what a check may have set. Gives whether they were seen at rest. */
  async tidy(): Promise<boolean> {
    const atRest = await halt(this.library, this, this.clock);
    const { interrupts } = this.model;
    if (interrupts) succeeds(() => this.library.int_control(this.cardNo, 0));
    for (const port of this.ports.values()) {
      if (interrupts) succeeds(() => port.set_int_factor(0));
      succeeds(() => port.set_continuous_move(0));
      succeeds(() => port.disable_soft_limit());
      succeeds(() => disarmComparator(port));
      succeeds(() => port.set_feedback_src(V.FEEDBACK.encoder));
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

  /** Moves one axis by a distance, and gives how far its command counter went. */
  async move(
    port: AxisPort,
    distance: number,
    speeds: readonly [number, number, number, number] = RAMPED,
  ): Promise<number> {
    const start = port.get_command();
    port.start_tr_move(distance, ...speeds);
    await this.finish();
    return port.get_command() - start;
  }

  requireHand(): void {
    if (this.options.waitMs === 0)
      throw new Error("It needs a hand on a switch, and --wait 0 left that out.");
  }

  /** Asks the user to trip an input of the switch axis, and waits for its effect. */
  async byHand(signal: HandRequest["signal"], effect: () => boolean): Promise<void> {
    const { switchAxis: axis, waitMs } = this.options;
    const input = `the ${signal === "home" ? "home switch" : "latch input"} of axis ${axis}`;
    const text = `Trip ${input} by hand, and let it go. You have ${waitMs / 1000} s.`;
    const { library, cardNo, switched: port } = this;
    const listens =
      this.model.interrupts &&
      succeeds(() => {
        port.set_int_factor(ALL_EVENTS);
        library.int_control(cardNo, 1);
        port.get_int_status();
      });
    this.around.audience.ask({ signal, axis, text });
    if (await this.within(waitMs, effect)) {
      if (listens) succeeds(() => this.eventsByHand.set(signal, port.get_int_status().event_int));
      return;
    }
    throw new Error(`Nothing came from ${input}. Check its wire, or choose another with --switch-axis.`);
  }
}

/** Sets the logic with which these signals do not all read as on. */
export function quieten(port: AxisPort, signals: number, setLogic: (logic: number) => void): void {
  setLogic(V.LOGIC["active-low"]);
  if ((port.get_io_status() & signals) === signals) setLogic(V.LOGIC["active-high"]);
}

/** The position is out of reach as well, since the code for "off" is one of those in question. */
export function disarmComparator(port: AxisPort): void {
  port.set_general_comparator(
    V.COMPARE_SOURCE.command,
    V.COMPARE_METHOD.off,
    V.COMPARE_ACTION.event,
    V.COUNTER.max,
  );
}
