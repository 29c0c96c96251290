import { nodeEditor } from "../shared/editor/node-editor";
import { attempt } from "../shared/editor/values";
import { positionsFrom } from "./positions";
import { ARMING, spec } from "./spec";

const advanced = { advanced: true };

export default nodeEditor(spec, {
  labelBy: "action",
  fields: { direction: advanced, source: advanced, signal: advanced, level: advanced, widthUs: advanced },
  check(values) {
    const { action, positions, column } = values;
    const lacksAxis =
      ARMING.some((arming) => arming === action) && "axis" in values && values.axis === undefined;
    const isKnown = positions !== undefined && (action === "watch" || "column" in values);
    const { value: list = [], problem } = attempt(() => (isKnown ? positionsFrom(positions, column) : []));
    return {
      ...(lacksAxis && { axis: "problem.axis" }),
      ...(problem && { positions: "problem.positions" }),
      ...(action === "watch" && list.length > 1 && { positions: "problem.onePosition" }),
    };
  },
});
