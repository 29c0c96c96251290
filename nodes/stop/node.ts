import { commandNode } from "../shared/define";
import { spec } from "./spec";

export default commandNode(
  spec,
  (values, task) => task.ask("stop", values),
  () => true,
);
