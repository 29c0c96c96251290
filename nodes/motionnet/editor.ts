import { nodeEditor } from "../shared/editor/node-editor";
import { spec } from "./spec";

export default nodeEditor(spec, {
  labelBy: "action",
  check: ({ port, bit = 0 }) => (port !== undefined && bit > 7 ? { bit: "problem.bit" } : {}),
});
