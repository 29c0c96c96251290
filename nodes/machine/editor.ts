import { nodeEditor } from "../shared/editor/node-editor";
import { spec } from "./spec";

export default nodeEditor(spec, { labelBy: "action" });
