import { commandNode } from "../shared/define";
import { spec } from "./spec";

function isStop({ action }: { action: string }): boolean {
  return action === "disable";
}

export default commandNode(
  spec,
  (values, turn) => turn.ask("axis", values, { urgent: isStop(values) }),
  isStop,
);
