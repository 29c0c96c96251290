import { registerNode } from "../shared/editor/register";
import { addDrawing } from "./editor/drawing";
import { spec } from "./spec";

const folded = { folded: true };

registerNode(spec, {
  labelBy: "action",
  extras: addDrawing,
  fields: {
    axis: { all: false },
    program: { multiline: true },
    home: folded,
    blockDelete: folded,
    deviation: folded,
    tolerance: folded,
    progressInterval: folded,
  },
});
