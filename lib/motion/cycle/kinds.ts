// The kind of each command whose kind depends on its request.
import { findRawFunction } from "../../contract/raw-functions";
import type { AxisRequest, CallRequest, VelocityRequest } from "../../contract/requests/axis";
import type { SetGpioRequest, WriteRequest } from "../../contract/requests/io";
import type { IoRequest } from "../../contract/requests/named-io";
import type { MotionCard } from "../features";
import { namedOutputsIn } from "../io/motionnet";
import { NamedOutput } from "../io/named-output";
import type { CommandKind } from "./gate";

const AXIS_ACTIONS: Record<AxisRequest["action"], CommandKind> = {
  reset: "free",
  disable: "off",
  enable: "setting",
  "change-speed": "setting",
  "set-counter": "setting",
  "set-position": "position",
};

export function kindOfAxisAction({ action }: AxisRequest): CommandKind {
  return AXIS_ACTIONS[action];
}

export function kindOfVelocity({ velocity }: VelocityRequest): CommandKind {
  return velocity === 0 ? "free" : "motion";
}

/** A flag may stand for an input on other hardware, so a stopped machine still takes it. */
export function kindOfIo({ output: name, value }: IoRequest, card: MotionCard): CommandKind {
  const output = name === undefined ? undefined : card.machine.conditions.signal(name);
  if (!(output instanceof NamedOutput)) return "setting";
  return value || output.isKept ? "on" : "off";
}

export function kindOfGpio({ action, channel, value }: SetGpioRequest, card: MotionCard): CommandKind {
  if (action === "stop-pulse") return "free";
  if (action === "pulse" || card.named.outputAt({ channel })?.isKept) return "on";
  if (action === "write") return value ? "on" : "off";
  return card.model.gpio && card.gpio.read(channel) ? "off" : "on";
}

export function kindOfSlaveWrite(request: WriteRequest, card: MotionCard): CommandKind {
  return request.value || namedOutputsIn(card, request).some(({ isKept }) => isKept) ? "on" : "off";
}

/** Raw calls whose last argument says whether an output goes on. */
const OUTPUT_LEVELS = /^(set_axis_output|mnet_io_output|mnet_bit_io_output)$/;
const OUTPUT_PULSES = /^(toggle_axis_output|start_axis_output|force_trigger_output)$/;
const NEW_ZERO = /^(set_position|set_command|config_from_file)$/;

export function kindOfCall(request: CallRequest): CommandKind {
  const raw = findRawFunction(request.function);
  // An unknown function is refused, which must hold a cycle.
  if (!raw) return "setting";
  const { name } = raw;
  const isOn = Boolean(Array.isArray(request.args) && request.args.at(-1));
  if (!raw.changes || raw.stop || name === "stop_axis_output") return "free";
  if (raw.moves || name === "v_change" || name === "p_change") return "motion";
  if (OUTPUT_LEVELS.test(name)) return isOn ? "on" : "off";
  if (OUTPUT_PULSES.test(name)) return "on";
  if (name === "set_servo" && !isOn) return "off";
  return NEW_ZERO.test(name) ? "position" : "setting";
}
