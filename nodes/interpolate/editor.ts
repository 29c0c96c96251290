import { nodeEditor } from "../shared/editor/node-editor";
import { spec } from "./spec";

export default nodeEditor(spec, {
  labelBy: "shape",
  fields: { axis: { all: false }, turns: { advanced: true }, tolerance: { advanced: true } },
});
