import { registerNode } from "../shared/editor/register";
import { spec } from "./spec";

registerNode(spec, { labelBy: "action" });
