import type { AxisSettings } from "../../contract/card-fields";
import { speedRangeOf, type SpeedRange } from "../../driver/values";
import type { Profile } from "./profile";
import type { Scale } from "./scale";

/**
 * How an axis moves together with others. This limits what the card may do by itself.
 * - `line`: an alarm or a soft limit stops the axis at once, as the chip's errata warn against ramped stops.
 * - `chain` of queued moves: the same. Also, the scan handles the in-position wait and the slow-down input.
 *   The card would apply them within one short move, and so stop abruptly.
 */
export type Coupling = "alone" | "line" | "chain";

/** What is known of the motion that the card was last given. */
export interface CurrentMove extends Profile {
  /** 1 or -1. It is 0 where the direction changes or is not known. */
  readonly direction: number;
  /** The fixed speed range, if any. The speed can change on the fly only within a fixed range. */
  readonly range?: SpeedRange;
  /** Only in an interpolation: this axis's rate divided by the profile's rate. */
  readonly share?: number;
  /** A velocity run that still has the steepest ramp down, which the library gives it at the start. */
  readonly hasNoRampDown?: boolean;
  /** A raw call started it. */
  readonly isRaw?: boolean;
  /** The time of a ramped stop, where a raw call has named one or the stop is quick. */
  readonly stopSeconds?: number;
  /** The command count at the end of the move, if that differs from the count at its start. */
  readonly endCount?: number;
  /** On the card's clock. It is used only to time the scan. */
  readonly expectedEndTime?: number;
  /** A mask of the limit signals that the move runs into on purpose. */
  readonly expectedLimits?: number;
  /** The card follows its jog switches or the handwheel. */
  readonly jogMode?: boolean;
  /** The card has begun to stop the move by itself, so `Job.brake` can no longer be used. */
  readonly stoppedByCard?: boolean;
}

/** For a motion that we did not plan: the axis's own limits are the best guess. */
export function unplannedMove({ settings, scale }: { settings: AxisSettings; scale: Scale }): CurrentMove {
  const [startRate, rate] = [scale.pulses(settings.startSpeed), scale.pulses(settings.maxSpeed)];
  const slope = settings.accel * settings.pulsesPerUnit;
  return {
    direction: 0,
    rampShape: "t",
    step: speedRangeOf(rate).step,
    startRate,
    rate,
    accel: slope,
    decel: slope,
  };
}
