import { anything, axis, integer, number, oneOf, text } from "../../lib/contract/fields";
import { compareChannel } from "../../lib/contract/io-fields";
import { phrase } from "../../lib/contract/phrase";
import { decimalMark } from "../../lib/store/cell-numbers";
import type { NodeSpec } from "../shared/spec";

export const ARMING = ["watch", "trigger", "interval", "table"] as const;
const WITH_POSITIONS = ["watch", "trigger", "table"];
const AUTO_COMPARE = ["interval", "table", "force"];

export const spec = {
  type: "m114-compare",
  // Saved flows take whatever comes from the second output for a report.
  outputs: ["done", "ended", "aborted"],
  fields: {
    action: oneOf(...ARMING, "force", "status", "cancel").default("interval"),
    axis: axis()
      .optional()
      .when("action", ...ARMING, "status", "cancel"),
    channel: compareChannel.optional().when("action", ...AUTO_COMPARE, "status", "cancel"),
    positions: anything(phrase("settings.positions")).when("action", ...WITH_POSITIONS),
    column: text().optional().when("action", "trigger", "table"),
    decimal: decimalMark.when("action", ...WITH_POSITIONS),
    start: number().when("action", "interval"),
    spacing: number().when("action", "interval"),
    count: integer({ min: 1, max: 65_535 }).when("action", "interval"),
    method: oneOf("equal", "equal-up", "equal-down", "above", "below")
      .default("equal")
      .when("action", "watch"),
    stop: oneOf("none", "ramp", "immediate").default("none").when("action", "watch"),
    direction: oneOf("positive", "negative").optional().when("action", "trigger", "interval", "table"),
    source: oneOf("feedback", "command", "error", "general")
      .default("feedback")
      .when("action", "watch", "trigger"),
    signal: oneOf("pulse", "level").default("pulse").when("action", "trigger"),
    level: oneOf("high", "low")
      .default("high")
      .when("action", ...AUTO_COMPARE),
    widthUs: number({ min: 1, max: 50_000 })
      .default(5)
      .when("action", ...AUTO_COMPARE),
  },
} satisfies NodeSpec;
