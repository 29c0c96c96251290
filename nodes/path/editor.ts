import { nodeEditor } from "../shared/editor/node-editor";
import { addDrawing } from "./editor/drawing";
import { spec } from "./spec";

const advanced = { advanced: true };

export default nodeEditor(spec, {
  labelBy: "action",
  extras: addDrawing,
  fields: {
    axis: { all: false },
    program: { multiline: true },
    home: advanced,
    blockDelete: advanced,
    deviation: advanced,
    tolerance: advanced,
    progressInterval: advanced,
  },
});
