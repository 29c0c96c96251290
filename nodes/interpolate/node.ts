import { commandNode } from "../shared/define";
import { namedAxes } from "../shared/values";
import { spec } from "./spec";

export default commandNode(spec, (values, task) => task.ask("interpolate", values), { movedAxes: namedAxes });
