import { commandNode } from "../shared/define";
import { axesToStop, stopAxes } from "../shared/refusal";
import { spec } from "./spec";

export default commandNode(
  spec,
  // A wrong name stays in the list, for the card to report once the axes are at rest.
  ({ axis, mode }, task) =>
    task.ask("stop", { axis: [...new Set([...axis, ...axesToStop(task, axis)])], mode }),
  {
    isUrgent: () => true,
    stopAnyway: ({ axis, mode }, task) => (task.reachedCard ? Promise.resolve() : stopAxes(task, axis, mode)),
  },
);
