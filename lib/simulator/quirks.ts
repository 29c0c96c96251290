import type { FunctionName } from "../driver/functions";
import * as V from "../driver/values";
import type { ArcSpeed } from "./paths";

/**
 * What differs between the builds of TPM's library, or is left open by the library and the chip's manual.
 * The defaults are the build of 2015-11, with the likelier answer to each open question.
 */
export class Quirks {
  /** Whether `dir` 0 of an arc is clockwise. */
  arcsReversed = false;
  arcSpeed: ArcSpeed = "faster-axis";
  ringArgument: "last-count" | "length" = "last-count";
  /** Whether the counts of auto compare and of a pulse train tell the pulses that are left. */
  countsDown = false;
  /** What the second argument of the two auto compare encoder functions names. */
  compareEncoderOf: "channel" | "axis" = "channel";
  /** Whether a ramp down begins one pulse early, so that the last pulse comes at the start speed. */
  rampsEarly = false;
  /** Whether a stop undoes `fix_speed_range` for the starts that write no speed step of their own. */
  reloadsAtStop = false;
  /** The most axes on which queued lines follow each other without a stop. */
  chainedAxes = V.AXES_PER_CHIP;
  compareActions: Readonly<Record<keyof typeof V.COMPARE_ACTION, number>> = V.COMPARE_ACTION;
  homeZero: "edge" | "rest" = "edge";
  /** How long `motion_done` still answers 0 after a start, in ms. */
  busyDelay = 0;
  /** Positions that an auto compare table holds on a PCE model. */
  tableCapacity = 1024;
  /** Exports belong to the library, so these are missing for all of its cards. */
  missingExports: readonly FunctionName[] = [];
}
