import { nodeEditor } from "../shared/editor/node-editor";
import { addDrawing } from "./editor/drawing";
import { spec } from "./spec";

const folded = { folded: true };

export default nodeEditor(spec, {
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
