// What the card must not do by itself while an axis is part of an interpolation or of a chain of queued moves.
import * as V from "../../driver/values";
import type { Axis } from "./axis";
import { applyAlarm, applyInPosition, applySlowDown } from "./setup";

/**
 * - `line`: an alarm or a soft limit stops it at once, since the chip's errata warn of their ramped stops.
 * - `chain`: the same. Also, the in-position wait and the slow-down input are left to the scan, as the card
 *   would obey them within one short move, and so stop dead.
 */
export type Linking = "alone" | "line" | "chain";

export function link(axis: Axis, linking: Linking): void {
  const { linking: before, signals, settings } = axis;
  if (linking === before) return;
  axis.linking = linking;
  if ((before === "alone") !== (linking === "alone")) {
    if (signals.alarmStop === "ramp") applyAlarm(axis);
    if (settings.softLimitStop === "ramp") axis.applySoftLimits();
  }
  if ((before === "chain") === (linking === "chain")) return;
  if (signals.waitForInPosition) applyInPosition(axis);
  if (signals.slowDown !== "off") applySlowDown(axis);
}

function chipOf({ settings }: Axis): number {
  return Math.floor(settings.index / V.AXES_PER_GROUP);
}

/** A chip runs one interpolation at a time. Gives an axis of the one that these axes would have to wait for. */
export function rivalOf(axes: readonly Axis[]): Axis | undefined {
  const [first] = axes;
  if (!first || axes.length < 2) return undefined;
  return first.card.axes.find(
    (other) =>
      other.course.share !== undefined &&
      other.moving &&
      chipOf(other) === chipOf(first) &&
      !axes.includes(other),
  );
}
