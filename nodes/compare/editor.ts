import type { DecimalMark } from "../../lib/store/cell-numbers";
import { nodeEditor } from "../shared/editor/node-editor";
import { attempt } from "../shared/editor/values";
import { isTypedLine, positionsInData, positionsInLine } from "./lists";
import { ARMING, spec } from "./spec";

const advanced = { advanced: true };

/** The CSV reader is too large for the editor, so the text of a table is checked when a message arrives. */
function typedPositions(data: unknown, column: string | undefined, decimal: DecimalMark): number[] {
  if (typeof data !== "string") return positionsInData(data, column, decimal);
  return isTypedLine(data, column) ? positionsInLine(data, decimal) : [];
}

export default nodeEditor(spec, {
  labelBy: "action",
  fields: {
    decimal: advanced,
    direction: advanced,
    source: advanced,
    signal: advanced,
    level: advanced,
    widthUs: advanced,
  },
  check(values) {
    const { action, positions, column, decimal } = values;
    const lacksAxis =
      ARMING.some((arming) => arming === action) && "axis" in values && values.axis === undefined;
    const isKnown =
      positions !== undefined && decimal !== undefined && (action === "watch" || "column" in values);
    const { value: list = [], problem } = attempt(() =>
      isKnown ? typedPositions(positions, column, decimal) : [],
    );
    return {
      ...(lacksAxis && { axis: "problem.axis" }),
      ...(problem && { positions: "problem.positions" }),
      ...(action === "watch" && list.length > 1 && { positions: "problem.onePosition" }),
    };
  },
});
