import { MotionError } from "../contract/errors";
import { phrase } from "../contract/phrase";
import type { SimulatedSignal } from "../contract/simulated-signals";
import type { Clock } from "../driver/clock";
import {
  compareHardwareOf,
  GPIO,
  MODELS,
  RING_ADDRESSES,
  type BAUD_RATE,
  type CompareHardware,
  type Model,
  type ModelName,
} from "../driver/values";
import { AutoCompare, CompareCounter } from "./auto-compare";
import { Axis } from "./axis";
import { refuse } from "./codes";
import { GpioChannel } from "./gpio";
import { Interrupts } from "./interrupts";
import type { Job } from "./job";
import { Machine, type AxisMachine } from "./machine";
import { Ring, STANDARD_RING, type RingLayout, type Slave } from "./motionnet";
import { Quirks } from "./quirks";
import { TriggerRecord, type Triggers } from "./triggers";
import { trip, type SignalValue } from "./trips";

export interface CardOptions {
  cardNo: number;
  model: ModelName;
  clock: Clock;
  axes?: Record<number, Partial<AxisMachine>>;
  /** The slaves of each ring. By default the first has the standard ones, and a second has none. */
  rings?: readonly RingLayout[];
  /** The one rate at which the slaves answer. By default they answer at any. */
  slaveBaudRate?: keyof typeof BAUD_RATE;
  quirks?: Partial<Quirks>;
}

// What the general counter counts in a millisecond when its source is the clock: half of 19.6608 MHz.
const CLOCK_COUNTS_PER_MS = 9830.4;

function listOf<Item>(length: number, make: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => make(index));
}

/** A card and its machine. No timer runs: each call first brings the state up to the clock. */
export class SimulatedCard {
  readonly cardNo: number;
  readonly modelName: ModelName;
  readonly model: Model;
  readonly quirks: Quirks;
  readonly axes: readonly Axis[];
  readonly gpio: readonly GpioChannel[];
  readonly rings: readonly Ring[];
  readonly compareHardware: CompareHardware;
  readonly compareCounters: readonly CompareCounter[];
  readonly autoCompare: readonly AutoCompare[];
  readonly interrupts: Interrupts;
  readonly triggers = new TriggerRecord();
  readonly jobs = new Set<Job>();
  /** What the library passed on although the chip's manual forbids it. */
  readonly misuses = new Set<string>();
  /** The time up to which the state has been calculated, in ms. */
  time: number;
  initialised = false;
  /** The library's number for the card's first ring, from the last `open_mnet`. */
  firstRing = 0;
  emergency = false;
  private abruptStopCount = 0;
  private readonly clock: Clock;

  constructor(options: CardOptions) {
    const { clock, axes = {}, rings = [STANDARD_RING] } = options;
    this.cardNo = options.cardNo;
    this.modelName = options.model;
    this.model = MODELS[options.model];
    this.quirks = Object.assign(new Quirks(), options.quirks);
    this.clock = clock;
    this.time = clock.now();
    this.interrupts = new Interrupts(clock, this);
    this.axes = listOf(this.model.axes, (index) => new Axis(this, index, new Machine(axes[index])));
    this.gpio = listOf(this.model.gpio ? GPIO.channels : 0, () => new GpioChannel(this.quirks.countsDown));
    this.rings = listOf(this.model.rings, (ring) => new Ring(rings[ring] ?? {}, options.slaveBaudRate));
    this.compareHardware = compareHardwareOf(options.model);
    const { channels, sourceAxes } = this.compareHardware;
    this.compareCounters = listOf(sourceAxes, (index) => new CompareCounter(this.axis(index)));
    this.autoCompare = listOf(
      channels,
      (channel) => new AutoCompare(channel, this.axis(channel), this.compareCounters),
    );
  }

  // The machine's side

  /** Trips an input or a fault. `address` is what `SIMULATED_SIGNALS` says the signal addresses. */
  trip(address: number, signal: SimulatedSignal, value: SignalValue): void {
    this.catchUp();
    trip(this, address, signal, value);
    for (const ring of this.rings) ring.exchange();
    this.respond();
  }

  setSlaveInput(address: number, bit: number, on: boolean): void {
    const ring = this.rings[Math.floor(address / RING_ADDRESSES)];
    const slave = ring?.slaves.get(address % RING_ADDRESSES);
    const port = slave?.ports.inputs[bit >> 3];
    if (!slave || port === undefined) return;
    const mask = 1 << (bit % 8);
    slave.terminals[port] = ((slave.terminals[port] ?? 0) & ~mask) | (on ? mask : 0);
    ring?.exchange();
  }

  /** Wires another machine to the axis, whose counters then start from 0. */
  replaceMachine(index: number, layout: Partial<AxisMachine>): void {
    const axis = this.machineAxis(index);
    axis.machine = new Machine(layout);
    axis.reset();
  }

  truePosition(axis: number): number {
    return this.machineAxis(axis).machine.position;
  }

  /** Signed, in pulses a second. A servo's lag does not show in it. */
  trueSpeed(axis: number): number {
    const { speed, driveGain } = this.machineAxis(axis);
    return speed * driveGain || 0;
  }

  /** How often a machine was stopped abruptly from speed: by a stop, a fault, or an empty queue. */
  get abruptStops(): number {
    this.catchUp();
    return this.abruptStopCount;
  }

  /** The trigger pulses since the last call. */
  takeTriggers(): Triggers {
    this.catchUp();
    return this.triggers.take();
  }

  gpioOutput(channel: number): boolean {
    return this.machineChannel(channel).output(this.time);
  }

  /** The bytes at a slave's ports, inputs and outputs alike. */
  slavePorts(address: number): number[] {
    return [...this.machineSlave(address).terminals];
  }

  machineAxis(index: number): Axis {
    return this.part(this.axes[index], "simulator.noAxis", index);
  }

  machineChannel(channel: number): GpioChannel {
    return this.part(this.gpio[channel], "simulator.noChannel", channel);
  }

  machineSlave(address: number): Slave {
    const ring = this.rings[Math.floor(address / RING_ADDRESSES)];
    return this.part(ring?.slaves.get(address % RING_ADDRESSES), "simulator.noSlave", address);
  }

  // The library's side

  axis(index: number): Axis {
    return this.axes[index] ?? refuse("InvalidAxisNumber");
  }

  countAbruptStop(): void {
    this.abruptStopCount++;
  }

  /** Each process starts with a library that has initialised nothing. On a PCI model, this already resets the chip. */
  open(): void {
    this.initialised = false;
    this.firstRing = 0;
    for (const ring of this.rings) ring.open();
    if (this.modelName.startsWith("PCI")) this.reset();
  }

  initialise(): void {
    this.reset();
    this.initialised = true;
  }

  /** The library closes the card. Its axes, outputs and rings go on as they were. */
  release(): void {
    this.initialised = false;
    this.interrupts.enable(false);
  }

  /** Steps from event to event up to the clock's time. */
  catchUp(): void {
    const now = this.clock.now();
    while (this.time < now) {
      const time = this.nextEventTime(now);
      const ticks = Math.floor(time * CLOCK_COUNTS_PER_MS) - Math.floor(this.time * CLOCK_COUNTS_PER_MS);
      const elapsed = time - this.time;
      this.time = time;
      for (const axis of this.axes) if (axis.settings.generalSource === "clock") axis.general.add(ticks);
      for (const job of this.jobs) job.motion?.advanceTo(time);
      for (const axis of this.axes) axis.turnMotor(elapsed);
      this.runJobs();
    }
  }

  /** The moment of the next event, or `limit` if that comes first. */
  nextEventTime(limit: number): number {
    let until = limit;
    for (const { settings, general } of this.axes) {
      if (settings.generalSource !== "clock") continue;
      // The middle of the count, so that rounding cannot leave it one short.
      const count = Math.floor(this.time * CLOCK_COUNTS_PER_MS) + general.pulsesToWatch(1) + 0.5;
      until = Math.min(until, count / CLOCK_COUNTS_PER_MS);
    }
    for (const axis of this.axes) until = Math.min(until, this.time + axis.longestStep);
    for (const job of this.jobs) until = job.nextEventTime(until);
    return until;
  }

  /** Acts on a change from outside: a call or a trip. */
  respond(): void {
    for (const axis of this.axes) axis.updateInputs();
    this.runJobs();
    this.interrupts.updateWaiters();
  }

  /** Motion stops abruptly, the counters are lost, and every servo goes off. */
  private reset(): void {
    this.catchUp();
    for (const job of this.jobs) job.endPulses(true);
    this.jobs.clear();
    for (const axis of this.axes) axis.reset();
  }

  /** One job's end may start another, so this repeats until nothing changes. */
  private runJobs(): void {
    for (let changed = this.jobs.size > 0; changed;) {
      changed = false;
      for (const job of this.jobs) changed = job.react() || changed;
    }
  }

  private part<Part>(
    part: Part | undefined,
    key: `simulator.no${"Axis" | "Channel" | "Slave"}`,
    number: number,
  ): Part {
    if (part === undefined) {
      throw new MotionError("INVALID_INPUT", phrase(key, { model: this.modelName, number }));
    }
    this.catchUp();
    return part;
  }
}
