import { commandNode } from "../shared/define";
import { stopAxes } from "../shared/refusal";
import { spec } from "./spec";

export default commandNode(spec, (values, task) => task.ask("axis", values), {
  isUrgent: ({ action }) => action === "disable",
  // It only ramps down. An axis that was not meant might fall if its servo went off.
  stopAnyway: ({ action, axis }, task) => (action === "disable" ? stopAxes(task, axis) : undefined),
});
