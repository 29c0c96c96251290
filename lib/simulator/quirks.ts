import type { FunctionName } from "../driver/functions";
import * as V from "../driver/values";
import type { ArcSpeed } from "./paths";

/** What differs between the builds of TPM's library, or is left open by the library and the chip's manual. */
export interface Build {
  /** Whether `dir` 0 of an arc is clockwise. */
  arcsReversed: boolean;
  arcSpeed: ArcSpeed;
  ringArgument: "last-count" | "length";
  /** Whether the counts of auto compare and of a pulse train tell the pulses that are left. */
  countsDown: boolean;
  /** What the second argument of the two auto compare encoder functions names. */
  compareEncoderOf: "channel" | "axis";
  /** Whether a ramp down begins one pulse early, so that the last pulse comes at the start speed. */
  rampsEarly: boolean;
  /** Whether a stop undoes `fix_speed_range` for the starts that write no speed step of their own. */
  reloadsAtStop: boolean;
}

/** The build of 2015-11 with the likelier answer to each open question, and a build that differs in every point. */
export const BUILDS = {
  "2015": {
    arcsReversed: false,
    arcSpeed: "faster-axis",
    ringArgument: "last-count",
    countsDown: false,
    compareEncoderOf: "channel",
    rampsEarly: false,
    reloadsAtStop: false,
  },
  other: {
    arcsReversed: true,
    arcSpeed: "path",
    ringArgument: "length",
    countsDown: true,
    compareEncoderOf: "axis",
    rampsEarly: true,
    reloadsAtStop: true,
  },
} as const satisfies Record<string, Build>;

/** Further ways in which a real card may differ from what we know of it. */
export interface Quirks extends Build {
  /** The most axes on which queued lines follow each other without a stop. */
  chainedAxes: number;
  compareActions: Readonly<Record<keyof typeof V.COMPARE_ACTION, number>>;
  homeZero: "edge" | "rest";
  /** How long `motion_done` still answers 0 after a start, in ms. */
  busyDelay: number;
  /** Positions that an auto compare table holds on a PCE model. */
  tableCapacity: number;
  /** Exports belong to the library, so these are missing for all of its cards. */
  missingExports: readonly FunctionName[];
}

export const NO_QUIRKS: Quirks = {
  ...BUILDS["2015"],
  chainedAxes: V.AXES_PER_CHIP,
  compareActions: V.COMPARE_ACTION,
  homeZero: "edge",
  busyDelay: 0,
  tableCapacity: 1024,
  missingExports: [],
};
