import type { AxisStatus } from "../../lib/contract/status";
import { nodeEditor } from "../shared/editor/node-editor";
import { spec } from "./spec";

type Within<Part extends keyof AxisStatus> = `${Part}.${keyof NonNullable<AxisStatus[Part]> & string}`;

const PROPERTIES: (
  keyof AxisStatus | Within<"fault"> | Within<"signals"> | Within<"counters"> | Within<"scan">
)[] = [
  "position",
  "command",
  "followingError",
  "speed",
  "state",
  "enabled",
  "homed",
  "queued",
  "fault.code",
  "fault.message",
  "signals.ready",
  "signals.alarm",
  "signals.positiveLimit",
  "signals.negativeLimit",
  "signals.home",
  "signals.emergency",
  "signals.index",
  "signals.latch",
  "signals.slowDown",
  "signals.inPosition",
  "signals.servoOn",
  "counters.error",
  "counters.general",
  "scan.period",
  "scan.warning",
];

export default nodeEditor(spec, {
  labelBy: "report",
  fields: { interval: { atStart: true }, property: { choices: PROPERTIES } },
});
