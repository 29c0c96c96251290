// What a change of a card's settings costs. The form warns of it, and the driver process acts on it.
import type { AxisSettings, CardSettings } from "./card-fields";
import { isNameOf } from "./axis-keys";

/** With another value of one of these, it is another card, or the card must be opened again. */
const CARD_IDENTITY = ["backend", "library", "nodePath", "cardNo", "iniFile"] as const;
const SIMULATED_IDENTITY = ["model", "wiring"] as const;

/** With another value of one of these, the counters no longer say where the axis is. */
const AXIS_IDENTITY = [
  "index",
  "pulsesPerUnit",
  "ringLength",
  "feedback",
  "pulseMode",
  "encoderMode",
  "encoderReversed",
  "limitLogic",
  "homeLogic",
  "indexLogic",
  "homeMode",
  "homeDirection",
  "homePosition",
  "homeIndexCount",
] as const;

/** The changed settings that close and open the card. All axes are then disabled and unhomed. */
export function reopeningChanges(before: CardSettings, after: CardSettings): (keyof CardSettings)[] {
  const names = [...CARD_IDENTITY, ...(after.backend === "simulator" ? SIMULATED_IDENTITY : [])];
  return names.filter((name) => before[name] !== after[name]);
}

/** The axis that this one was: by its name, or by its index if it was renamed. Undefined for a new axis. */
export function formerAxis(
  before: readonly AxisSettings[],
  after: readonly AxisSettings[],
  axis: AxisSettings,
): AxisSettings | undefined {
  const isRenamed = (old: AxisSettings): boolean =>
    old.index === axis.index && !after.some(({ name }) => isNameOf(old, name));
  return before.find((old) => isNameOf(old, axis.name)) ?? before.find(isRenamed);
}

/** The changed settings that leave this one axis disabled and unhomed. */
export function unhomingChanges(before: AxisSettings, after: AxisSettings): (keyof AxisSettings)[] {
  return AXIS_IDENTITY.filter((name) => before[name] !== after[name]);
}
