import { commandNode } from "../shared/define";
import { stopAxes } from "../shared/refusal";
import { namedAxes } from "../shared/values";
import { spec } from "./spec";

export default commandNode(spec, (values, task) => task.ask("velocity", values), {
  isUrgent: ({ velocity }) => velocity === 0,
  movedAxes: namedAxes,
  stopAnyway: ({ velocity, axis }, task) => (velocity === 0 ? stopAxes(task, axis) : undefined),
});
