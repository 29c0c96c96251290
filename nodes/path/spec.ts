import { axes, bulk, coordinates, flag, number, numbersByNumber, oneOf } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { tolerance } from "../shared/curves";
import { MOTION_FIELDS, MOVING_OUTPUTS, type NodeSpec } from "../shared/spec";

const PLANS = ["action", "run", "check"] as const;
const RUNS = ["action", "run"] as const;
const GCODE = ["format", "gcode"] as const;
const { speed, accel, decel, profile, whenBusy } = MOTION_FIELDS;

/** 0 stops at each corner. */
export const deviation = number({ min: 0 }).optional();

export const spec = {
  type: "m114-path",
  outputs: [...MOVING_OUTPUTS, "progress"],
  fields: {
    action: oneOf("run", "check", "pause", "resume").default("run"),
    axis: axes().optional(),
    format: oneOf("segments", "gcode")
      .default("segments")
      .when(...PLANS),
    program: bulk(phrase("settings.program")).when(...PLANS),
    speed: speed.when(...PLANS),
    origin: coordinates()
      .optional()
      .when(...GCODE),
    toolLengths: numbersByNumber(phrase("settings.toolLengths", { example: '{"1": 42.5}' }))
      .optional()
      .when(...GCODE),
    home: coordinates()
      .optional()
      .when(...GCODE),
    blockDelete: flag()
      .default(false)
      .when(...GCODE),
    deviation: deviation.when(...PLANS),
    tolerance: tolerance.when(...PLANS),
    accel: accel.when(...PLANS),
    decel: decel.when(...PLANS),
    profile: profile.when(...PLANS),
    whenBusy: whenBusy.when(...RUNS),
    progressInterval: number({ min: 0, max: 3_600_000 })
      .default(200)
      .when(...RUNS),
  },
} satisfies NodeSpec;
