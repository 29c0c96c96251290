import { commandNode } from "../shared/define";
import { spec } from "./spec";

export default commandNode(spec, (values, turn) => turn.ask("interpolate", values));
