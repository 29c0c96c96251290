import { nodeEditor } from "../shared/editor/node-editor";
import { addDrawing } from "./editor/drawing";
import { spec } from "./spec";

const advanced = { advanced: true };

export default nodeEditor(spec, {
  labelBy: "action",
  extras: addDrawing,
  check: (values) =>
    (values.action === "set-tool" || values.action === "measure-tool") && "tool" in values && !values.tool
      ? { tool: "problem.tool" }
      : {},
  fields: {
    axis: { all: false },
    program: { multiline: true },
    overspeed: { advanced: true, initial: "limit" },
    sWords: advanced,
    safeHeight: advanced,
    home: advanced,
    blockDelete: advanced,
    deviation: advanced,
    tolerance: advanced,
    progressInterval: advanced,
  },
});
