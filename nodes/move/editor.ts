import { nodeEditor } from "../shared/editor/node-editor";
import { addTeachButton } from "./editor/teach";
import { spec } from "./spec";

export default nodeEditor(spec, {
  labelBy: "mode",
  fields: { after: { advanced: true } },
  extras: addTeachButton,
});
