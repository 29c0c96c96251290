// What each simulated signal does to a card and its machine.
import { SIMULATED_SIGNALS, type SimulatedSignal } from "../contract/simulated-signals";
import { GPIO } from "../driver/values";
import type { Axis } from "./axis";
import type { SimulatedCard } from "./card";
import type { Condition } from "./machine";

export type SignalValue = number | boolean | null;
type Trip = (card: SimulatedCard, address: number, value: number | null) => void;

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
    if (lag === null || lag < 0) throw new Error(`"servo-lag" takes a time of 0 ms or more, not ${lag}.`);
    axis.machine.servo.lag = lag;
    // With no lag left, the motor catches up at once.
    if (lag === 0) axis.turnMotor(Infinity);
  }),
  "jog-positive": condition("jogPositive"),
  "jog-negative": condition("jogNegative"),
  "wait-for-start": condition("waitForStart"),
  "wait-for-sync": condition("waitForSync"),
  noise: onAxis(({ card, machine: { tripped }, settings }, on) => {
    if (!on || settings.inputFilter) return;
    const spiked = (["positiveLimit", "negativeLimit"] as const).filter((limit) => !tripped.has(limit));
    for (const limit of spiked) tripped.add(limit);
    card.respond();
    for (const limit of spiked) tripped.delete(limit);
  }),
  emergency: (card, _, on) => (card.emergency = Boolean(on)),
  "lost-steps": onAxis((axis, pulses) => axis.shift(-(pulses ?? 0))),
  "latch-at": onAxis(({ machine, feedback, command }, position) => {
    const counter = machine.layout.hasEncoder ? feedback : command;
    machine.placeProbe(position === null ? null : position - counter.value);
  }),
  handwheel: onAxis((axis, clicks) => {
    axis.clicks += clicks ?? 0;
    if (axis.settings.generalSource === "handwheel") axis.general.add(clicks ?? 0);
  }),
  input(card, channel, on) {
    if (channel === 0 && card.model.gpio) {
      throw new Error(`Input 0 is the emergency input. Trip "emergency", or use 1 to ${GPIO.channels - 1}.`);
    }
    card.machineChannel(channel).input = Boolean(on);
  },
  "slave-input"(card, address, value) {
    const { ports, terminals } = card.machineSlave(address);
    const bits = value ?? 0;
    const most = 2 ** (8 * ports.inputs.length) - 1;
    if (most === 0) throw new Error(`Slave ${address} has no inputs. Choose another slave.`);
    if (bits < 0 || bits > most) throw new Error(`Slave ${address} takes 0 to ${most}, not ${bits}.`);
    for (const port of ports.inputs) terminals[port] = Math.floor(bits / 256 ** port) % 256;
  },
  "slave-offline": (card, address, on) => (card.machineSlave(address).online = !on),
  "interrupt-failure"(card, _, on) {
    if (!card.model.interrupts) throw new Error(`A ${card.modelName} has no interrupts that could fail.`);
    card.interrupts.failing = Boolean(on);
  },
};

function checked(signal: SimulatedSignal, value: SignalValue): number | null {
  const { takes } = SIMULATED_SIGNALS[signal];
  if (value === null && (takes === "flag" || signal === "latch-at")) return null;
  if (takes === "flag") {
    if (typeof value === "boolean" || value === 0 || value === 1) return Number(value);
    throw new Error(`"${signal}" takes true or false, not ${String(value)}.`);
  }
  const bits = signal === "slave-input" ? 48 : 32;
  if (typeof value === "number" && Number.isInteger(value) && Math.abs(value) < 2 ** bits) return value;
  throw new Error(`"${signal}" takes a whole number of up to ${bits} bits, not ${String(value)}.`);
}

export function trip(
  card: SimulatedCard,
  address: number,
  signal: SimulatedSignal,
  value: SignalValue,
): void {
  if (!Object.hasOwn(TRIPS, signal)) {
    throw new Error(`There is no signal "${signal}". Choose one of ${Object.keys(TRIPS).join(", ")}.`);
  }
  TRIPS[signal](card, address, checked(signal, value));
}
