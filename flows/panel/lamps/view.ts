import type { AxisStatus } from "../../../lib/contract/status";
import { connect, type Widget } from "../shared/link";

const LAMPS: [signal: keyof AxisStatus["signals"], label: string, tone: string][] = [
  ["servoOn", "Servo on", "good"],
  ["ready", "Drive ready", "good"],
  ["inPosition", "In position", "good"],
  ["home", "Home switch", "accent"],
  ["slowDown", "Slow-down", "warn"],
  ["negativeLimit", "Limit −", "bad"],
  ["positiveLimit", "Limit +", "bad"],
  ["alarm", "Drive alarm", "bad"],
  ["emergency", "Emergency", "bad"],
];

export function setup(widget: Widget): object {
  return { ...connect(widget), lamps: LAMPS };
}
