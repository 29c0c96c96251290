// The machine's side of a simulated card, in a flow's units.
import { MotionError, required } from "../contract/errors";
import type { Outcome, Sender } from "../contract/outcome";
import type {
  ForcedSignals,
  SimulatedOutputs,
  SimulatedTrigger,
  SimulateRequest,
} from "../contract/requests/simulator";
import { SIMULATED_SIGNALS } from "../contract/simulated-signals";
import { messageOf } from "../driver/errors";
import { GPIO, RING_ADDRESSES } from "../driver/values";
import type { Axis } from "../motion/axis/axis";
import type { Card } from "../motion/core/card";
import { doneAtOnce } from "../motion/core/task";
import type { SimulatedCard } from "../simulator/simulator";
import type { Slot } from "./bus";

function simulatedCardOf(card: Card, slot: Slot): SimulatedCard {
  if (slot.simulated) return slot.simulated;
  throw card.error(
    "NOT_SUPPORTED",
    "is a real card, so nothing on it can be simulated. Choose a simulated card.",
  );
}

export function simulate(card: Card, request: SimulateRequest, _sender: Sender, slot: Slot): Outcome {
  const simulated = simulatedCardOf(card, slot);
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

/** The trigger pulses since the last reading, and how many more found the record full. */
export function simulatedTriggers(
  card: Card,
  _request: object,
  _sender: Sender,
  slot: Slot,
): { triggers: SimulatedTrigger[]; lost: number } {
  const taken = simulatedCardOf(card, slot).takeTriggers();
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

/** What the machine sees at its terminals, whatever the card was told. */
export function simulatedOutputs(
  card: Card,
  _request: object,
  _sender: Sender,
  slot: Slot,
): SimulatedOutputs {
  const simulated = simulatedCardOf(card, slot);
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

export function forcedSignals(card: Card, _request: object, _sender: Sender, slot: Slot): ForcedSignals {
  const simulated = simulatedCardOf(card, slot);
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
