// The machine's side of a simulated card, in a flow's units.
import { messageOf } from "../../driver/errors";
import { GPIO, RING_ADDRESSES } from "../../driver/values";
import type { Axis } from "../../motion/axis/axis";
import type { Card } from "../../motion/card";
import { MotionError, required } from "../../motion/errors";
import type { Outcome, Sender } from "../../motion/job";
import { doneAtOnce } from "../../motion/task";
import { SIMULATED_SIGNALS } from "../../simulator/signals";
import type { SimulatedSignal } from "../../simulator/signals";
import type { SimulatedCard } from "../../simulator/simulator";
import type { Trigger } from "../../simulator/triggers";
import type { Station } from "./station";

export interface SimulateRequest {
  signal: SimulatedSignal;
  axis?: string[];
  channel?: number;
  slave?: number;
  value: number | boolean | null;
}

function simulatedCardOf({ card, slot }: Station): SimulatedCard {
  if (slot.simulated) return slot.simulated;
  throw card.error(
    "NOT_SUPPORTED",
    "is a real card, so nothing on it can be simulated. Choose a simulated card.",
  );
}

export function simulate(card: Card, request: SimulateRequest, _sender: Sender, station: Station): Outcome {
  const simulated = simulatedCardOf(station);
  const { signal, value } = request;
  const { takes, addresses } = SIMULATED_SIGNALS[signal];
  const axes = addresses === "axis" ? card.select(required(request.axis, "axis")) : [];
  const valueOn = ({ scale }: Axis): typeof value =>
    takes === "length" && typeof value === "number" ? scale.pulses(value) : value;
  try {
    if (addresses !== "axis") {
      simulated.trip(addresses === "card" ? 0 : required(request[addresses], addresses), signal, value);
    }
    for (const axis of axes) simulated.trip(axis.settings.index, signal, valueOn(axis));
  } catch (error) {
    throw new MotionError("INVALID_INPUT", `Card "${card.settings.name}": ${messageOf(error)}`);
  }
  // Whatever follows in the flow finds the signal seen.
  card.scan();
  return doneAtOnce(axes);
}

/** Lengths are in the axis's unit. An axis that the card does not list goes by its index, in pulses. */
export type SimulatedTrigger = Omit<Trigger, "axis"> & { axis: string };

/** The trigger pulses since the last reading, and how many more found the record full. */
export function simulatedTriggers(
  card: Card,
  _request: object,
  _sender: Sender,
  station: Station,
): { triggers: SimulatedTrigger[]; lost: number } {
  const taken = simulatedCardOf(station).takeTriggers();
  const triggers = taken.map((trigger) => {
    const axis = card.axes.find(({ settings }) => settings.index === trigger.axis);
    const units = (pulses: number): number => axis?.scale.units(pulses) ?? pulses;
    const name = axis?.name ?? String(trigger.axis);
    return {
      ...trigger,
      axis: name,
      position: units(trigger.position),
      truePosition: units(trigger.truePosition),
    };
  });
  return { triggers, lost: taken.lost };
}

export interface SimulatedOutputs {
  /** By channel. */
  gpio: boolean[];
  /** Each slave's outputs as bits, its first output port lowest. A slave of the second ring is its address plus 64. */
  slaves: Record<number, number>;
  axes: Record<string, { servoOn: boolean; alarmReset: boolean; erc: boolean; truePosition: number }>;
}

/** What the machine sees at its terminals, whatever the card was told. */
export function simulatedOutputs(
  card: Card,
  _request: object,
  _sender: Sender,
  station: Station,
): SimulatedOutputs {
  const simulated = simulatedCardOf(station);
  const slaves = simulated.rings.flatMap((ring, index) =>
    [...ring.slaves]
      .filter(([, { ports }]) => ports.outputs.length > 0)
      .map(([address, { ports, terminals }]) => {
        const bits = ports.outputs.reduce(
          (sum, port, place) => sum + (terminals[port] ?? 0) * 256 ** place,
          0,
        );
        return [index * RING_ADDRESSES + address, bits] as const;
      }),
  );
  const axes = card.axes.map(({ name, scale, settings }) => {
    const { servoOn, alarmReset, ercOn, machine } = simulated.machineAxis(settings.index);
    return [name, { servoOn, alarmReset, erc: ercOn, truePosition: scale.units(machine.position) }] as const;
  });
  return {
    gpio: simulated.gpio.map((_, channel) => simulated.gpioOutput(channel)),
    slaves: Object.fromEntries(slaves),
    axes: Object.fromEntries(axes),
  };
}

/** The flags that are on, by the names of their signals. */
export interface ForcedSignals {
  emergency: boolean;
  /** By axis name. */
  axes: Record<string, string[]>;
  /** The GPIO inputs that can be set. */
  inputs: { channel: number; on: boolean }[];
}

export function forcedSignals(
  card: Card,
  _request: object,
  _sender: Sender,
  station: Station,
): ForcedSignals {
  const simulated = simulatedCardOf(station);
  const signalsOf = ({ settings }: Axis): string[] =>
    [...simulated.machineAxis(settings.index).machine.tripped].map((condition) =>
      condition.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
    );
  // Input 0 is the emergency input.
  const channels = Array.from({ length: card.model.gpio ? GPIO.channels - 1 : 0 }, (_, place) => place + 1);
  return {
    emergency: simulated.emergency,
    axes: Object.fromEntries(card.axes.map((axis) => [axis.name, signalsOf(axis)])),
    inputs: channels.map((channel) => ({ channel, on: simulated.machineChannel(channel).input })),
  };
}
