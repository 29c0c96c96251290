import { registerNode } from "../shared/editor/register";
import { addTeachButton } from "./editor/teach";
import { spec } from "./spec";

registerNode(spec, { labelBy: "mode", fields: { after: { folded: true } }, extras: addTeachButton });
