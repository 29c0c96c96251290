// Operations that set a simulated machine's inputs and read its outputs, in the flow's units.
import { MotionError, refuse, required } from "../contract/errors";
import type { ResultOf } from "../contract/operations";
import type { Outcome } from "../contract/outcome";
import { about, phrase } from "../contract/phrase";
import type { SimulateInputRequest } from "../contract/requests/named-io";
import type { ForcedSignals, SimulatedOutputs, SimulateRequest } from "../contract/requests/simulator";
import { SIMULATED_SIGNALS } from "../contract/simulated-signals";
import { GPIO, RING_ADDRESSES } from "../driver/values";
import type { Axis } from "../motion/axis/axis";
import type { Card } from "../motion/core/card";
import { doneAtOnce } from "../motion/core/task";
import type { SimulatedCard } from "../simulator/simulator";
import type { SimulatedInputs } from "./simulated-inputs";

export function simulate(card: Card, simulated: SimulatedCard, request: SimulateRequest): Outcome {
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
    refuse(about(phrase("prefix.card", { card: card.settings.name }), MotionError.from(error).text));
  }
  // Scan now, so that the next node in the flow already sees the signal's effect.
  card.scan();
  return doneAtOnce(axes);
}

export function simulateInput(
  card: Card,
  _: SimulatedCard,
  { input, value }: SimulateInputRequest,
  inputs: SimulatedInputs,
): Outcome {
  inputs.pin(input, value);
  card.scan();
  return doneAtOnce([]);
}

/** The trigger pulses since the last reading, and how many were lost because the record was full. */
export function simulatedTriggers(card: Card, simulated: SimulatedCard): ResultOf<"simulatedTriggers"> {
  const taken = simulated.takeTriggers();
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

/** The actual levels at the machine's terminals, which may differ from what the card was told. */
export function simulatedOutputs(card: Card, simulated: SimulatedCard): SimulatedOutputs {
  const slaves = simulated.rings.flatMap((ring, index) =>
    [...ring.slaves]
      .filter(([, { ports }]) => ports.outputs.length > 0)
      .map(([address, { ports, terminals }]) => {
        const bits = ports.outputs.reduce(
          (sum, port, offset) => sum + (terminals[port] ?? 0) * 256 ** offset,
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

export function forcedSignals(
  card: Card,
  simulated: SimulatedCard,
  _request: object,
  { pinned }: SimulatedInputs,
): ForcedSignals {
  const signalsOf = ({ settings }: Axis): string[] =>
    [...simulated.machineAxis(settings.index).machine.tripped].map((condition) =>
      condition.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
    );
  // Input 0 is the emergency input.
  const channels = Array.from({ length: card.model.gpio ? GPIO.channels - 1 : 0 }, (_, offset) => offset + 1);
  return {
    emergency: simulated.emergency,
    pinned,
    axes: Object.fromEntries(card.axes.map((axis) => [axis.name, signalsOf(axis)])),
    inputs: channels.map((channel) => ({ channel, on: simulated.machineChannel(channel).input })),
  };
}
