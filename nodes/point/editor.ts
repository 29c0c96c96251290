import { nodeEditor } from "../shared/editor/node-editor";
import { spec } from "./spec";

export default nodeEditor(spec, {
  labelBy: "action",
  fields: { value: { multiline: true }, decimal: { advanced: true } },
  check: (values) =>
    values.action === "load" && "recipe" in values && values.recipe === undefined
      ? { recipe: "problem.recipe" }
      : {},
});
