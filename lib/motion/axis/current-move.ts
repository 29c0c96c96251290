import type { AxisSettings } from "../../contract/card-fields";
import { speedRangeOf, type SpeedRange } from "../../driver/values";
import type { Profile } from "./profile";
import type { Scale } from "./scale";

/** What is known of the motion that the card was last given. */
export interface CurrentMove extends Profile {
  /** The sign of the direction; 0 where it changes or is not known. */
  readonly direction: number;
  /** The speed range that is fixed for it. Only then can its speed change on the fly. */
  readonly range?: SpeedRange;
  /** In an interpolation, and only there: the part of the rates that falls to this axis. */
  readonly share?: number;
  /** A velocity run that still has the steepest ramp down, which the library gives it at the start. */
  readonly hasNoRampDown?: boolean;
  /** A raw call started it. */
  readonly isRaw?: boolean;
  /** The time of a ramped stop, where a raw call has named one. */
  readonly stopSeconds?: number;
  /** The count at which it ends, where that differs from its start. */
  readonly endCount?: number;
  /** When it should end, on the card's clock. This only times the scan. */
  readonly expectedEndTime?: number;
  /** A mask of the limit signals that it runs into on purpose. */
  readonly soughtLimits?: number;
  /** The card follows its jog switches or the handwheel. */
  readonly jogMode?: boolean;
  /** The card has begun to stop it by itself, so a job cannot brake in its own way any more. */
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
