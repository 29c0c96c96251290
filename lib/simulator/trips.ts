// What each simulated signal does to a card and its machine.
import { MotionError } from "../contract/errors";
import { phrase, type Phrase } from "../contract/phrase";
import { SIMULATED_SIGNALS, type SimulatedSignal } from "../contract/simulated-signals";
import { GPIO, type Model } from "../driver/values";
import type { Axis } from "./axis";
import type { GpioChannel } from "./gpio";
import type { Condition } from "./machine";
import type { Slave } from "./motionnet";

export type SignalValue = number | boolean | null;

/** The parts of a card that a signal can reach. */
interface TripTarget {
  readonly modelName: string;
  readonly model: Model;
  readonly interrupts: { failing: boolean };
  emergency: boolean;
  machineAxis(index: number): Axis;
  machineChannel(channel: number): GpioChannel;
  machineSlave(address: number): Slave;
  respond(): void;
}

type Trip = (card: TripTarget, address: number, value: number | null) => void;

function invalid(text: Phrase): MotionError {
  return new MotionError("INVALID_INPUT", text);
}

function onAxis(trip: (axis: Axis, value: number | null) => void): Trip {
  return (card, index, value) => trip(card.machineAxis(index), value);
}

function condition(name: Condition): Trip {
  return onAxis(({ machine }, on) => (on ? machine.tripped.add(name) : machine.tripped.delete(name)));
}

const TRIPS: Record<SimulatedSignal, Trip> = {
  "positive-limit": condition("positiveLimit"),
  "negative-limit": condition("negativeLimit"),
  home: condition("home"),
  "slow-down": condition("slowDown"),
  index: condition("index"),
  latch: condition("latch"),
  alarm: condition("alarm"),
  "not-ready": condition("notReady"),
  "not-in-position": condition("notInPosition"),
  stall: condition("stall"),
  "encoder-failure": condition("encoderFailure"),
  "servo-lag": onAxis((axis, lag) => {
    if (lag === null || lag < 0) throw invalid(phrase("simulator.negativeLag", { value: String(lag) }));
    axis.machine.servo.lag = lag;
    // With no lag left, the motor catches up at once.
    if (lag === 0) axis.turnMotor(Infinity);
  }),
  "jog-positive": condition("jogPositive"),
  "jog-negative": condition("jogNegative"),
  "wait-for-start": condition("waitForStart"),
  "wait-for-sync": condition("waitForSync"),
  // One short spike on both limit inputs.
  noise(card, index, on) {
    const { machine, settings } = card.machineAxis(index);
    const { tripped } = machine;
    if (!on || settings.inputFilter) return;
    const spiked = (["positiveLimit", "negativeLimit"] as const).filter((limit) => !tripped.has(limit));
    for (const limit of spiked) tripped.add(limit);
    card.respond();
    for (const limit of spiked) tripped.delete(limit);
  },
  emergency: (card, _, on) => (card.emergency = Boolean(on)),
  "lost-steps": onAxis((axis, pulses) => axis.moveMachine(-(pulses ?? 0))),
  "latch-at": onAxis(({ machine, feedback, command }, position) => {
    const counter = machine.layout.hasEncoder ? feedback : command;
    machine.placeProbe(position === null ? null : position - counter.value);
  }),
  handwheel: onAxis((axis, clicks) => {
    axis.handwheelClicks += clicks ?? 0;
    if (axis.settings.generalSource === "handwheel") axis.general.add(clicks ?? 0);
  }),
  input(card, channel, on) {
    if (channel === 0 && card.model.gpio) {
      throw invalid(phrase("simulator.emergencyInput", { last: GPIO.channels - 1 }));
    }
    card.machineChannel(channel).input = Boolean(on);
  },
  "slave-input"(card, address, value) {
    const { ports, terminals } = card.machineSlave(address);
    const bits = value ?? 0;
    const max = 2 ** (8 * ports.inputs.length) - 1;
    if (max === 0) throw invalid(phrase("simulator.slaveHasNoInputs", { address }));
    if (bits < 0 || bits > max)
      throw invalid(phrase("simulator.slaveInputRange", { address, max, value: bits }));
    for (const port of ports.inputs) terminals[port] = Math.floor(bits / 256 ** port) % 256;
  },
  "slave-offline": (card, address, on) => (card.machineSlave(address).online = !on),
  "interrupt-failure"(card, _, on) {
    if (!card.model.interrupts) throw invalid(phrase("simulator.noInterrupts", { model: card.modelName }));
    card.interrupts.failing = Boolean(on);
  },
};

function checkedValue(signal: SimulatedSignal, value: SignalValue): number | null {
  const { takes } = SIMULATED_SIGNALS[signal];
  if (value === null && (takes === "flag" || signal === "latch-at")) return null;
  if (takes === "flag") {
    if (typeof value === "boolean" || value === 0 || value === 1) return Number(value);
    throw invalid(phrase("simulator.notAFlag", { signal, value: String(value) }));
  }
  const bits = signal === "slave-input" ? 48 : 32;
  if (typeof value === "number" && Number.isInteger(value) && Math.abs(value) < 2 ** bits) return value;
  throw invalid(phrase("simulator.notAWholeNumber", { signal, bits, value: String(value) }));
}

export function trip(card: TripTarget, address: number, signal: SimulatedSignal, value: SignalValue): void {
  TRIPS[signal](card, address, checkedValue(signal, value));
}
