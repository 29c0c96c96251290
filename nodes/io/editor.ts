import { nodeEditor } from "../shared/editor/node-editor";
import { spec } from "./spec";

export default nodeEditor(spec, {
  labelBy: "action",
  check(values) {
    // A field that comes from a message is left out, and may hold anything.
    const isEmpty = (name: keyof typeof values): boolean => name in values && values[name] === undefined;
    if (values.action === "wait" && isEmpty("until") && isEmpty("settle"))
      return { until: "problem.nothing" };
    return values.alarm !== undefined && isEmpty("timeout") ? { alarm: "problem.alarm" } : {};
  },
});
