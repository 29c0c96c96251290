import {
  axes,
  bulk,
  coordinates,
  flag,
  integer,
  namesByKey,
  number,
  numbersByNumber,
  oneOf,
} from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { WORK_OFFSETS } from "../../lib/contract/program";
import { tolerance } from "../shared/shape-fields";
import { MOTION_FIELDS, MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

const WITH_PROGRAM = ["action", "run", "check"] as const;
const ON_RUN = ["action", "run"] as const;
const GCODE = ["format", "gcode"] as const;
const OFFSET_ACTIONS = ["touch-off", "set-offset", "measure-tool", "set-tool", "read-offsets"] as const;
const SETS_OFFSET = ["action", "touch-off", "set-offset"] as const;
const MEASURES_TOOL = ["action", "measure-tool"] as const;
const OUTPUT_CODE = /^(P\d{1,9}|M0?[345789])$/i;
const { speed, accel, decel, profile, whenBusy } = MOTION_FIELDS;

/** 0 stops at each corner. */
export const deviation = number({ min: 0 }).optional();

export const spec = {
  type: "m114-path",
  outputs: [...MOVING_OUTPUTS, "progress"],
  fields: {
    action: oneOf("run", "check", "pause", "resume", ...OFFSET_ACTIONS).default("run"),
    axis: axes()
      .optional()
      .when("action", "run", "check", "pause", "resume", "touch-off", "set-offset", "measure-tool"),
    workOffset: oneOf(...WORK_OFFSETS)
      .default("G54")
      .when(...SETS_OFFSET),
    position: coordinates().when(...SETS_OFFSET),
    tool: integer({ min: 0, max: 999_999_999 })
      .optional()
      .when("action", "touch-off", "measure-tool", "set-tool"),
    toolLength: number().when("action", "set-tool"),
    height: number()
      .default(0)
      .when(...MEASURES_TOOL),
    reference: oneOf("machine", ...WORK_OFFSETS)
      .default("machine")
      .when(...MEASURES_TOOL),
    latched: number().optional().when("action", "touch-off", "measure-tool"),
    format: oneOf("segments", "gcode")
      .default("segments")
      .when(...WITH_PROGRAM),
    program: bulk(phrase("settings.program")).when(...WITH_PROGRAM),
    speed: speed.when(...WITH_PROGRAM),
    // A node that was saved without this field refuses. The form gives a new one `limit`.
    overspeed: oneOf("limit", "refuse")
      .default("refuse")
      .when(...WITH_PROGRAM),
    outputMap: namesByKey(
      OUTPUT_CODE,
      phrase("settings.outputMap", { example: '{"P0": "valve", "M3": "spindle"}' }),
    )
      .optional()
      .when(...WITH_PROGRAM),
    sWords: oneOf("at-rest", "moving")
      .default("at-rest")
      .when(...GCODE),
    origin: coordinates()
      .optional()
      .when(...GCODE),
    toolLengths: numbersByNumber(phrase("settings.toolLengths", { example: '{"1": 42.5}' }))
      .optional()
      .when(...GCODE),
    startLine: integer({ min: 1 })
      .optional()
      .when(...GCODE),
    safeHeight: number()
      .optional()
      .when(...GCODE),
    home: coordinates()
      .optional()
      .when(...GCODE),
    blockDelete: flag()
      .default(false)
      .when(...GCODE),
    deviation: deviation.when(...WITH_PROGRAM),
    tolerance: tolerance.when(...WITH_PROGRAM),
    accel: accel.when(...WITH_PROGRAM),
    decel: decel.when(...WITH_PROGRAM),
    profile: profile.when(...WITH_PROGRAM),
    whenBusy: whenBusy.when(...ON_RUN),
    progressInterval: number({ min: 0, max: 3_600_000 })
      .default(200)
      .when(...ON_RUN),
  },
} satisfies NodeSpec;
