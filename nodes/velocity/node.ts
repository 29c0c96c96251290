import { commandNode } from "../shared/define";
import { spec } from "./spec";

function isStop({ velocity }: { velocity: number }): boolean {
  return velocity === 0;
}

export default commandNode(
  spec,
  (values, turn) => turn.ask("velocity", values, { urgent: isStop(values) }),
  isStop,
);
