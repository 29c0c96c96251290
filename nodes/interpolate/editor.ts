import { registerNode } from "../shared/editor/register";
import { spec } from "./spec";

registerNode(spec, {
  labelBy: "shape",
  fields: { axis: { all: false }, turns: { folded: true }, tolerance: { folded: true } },
});
