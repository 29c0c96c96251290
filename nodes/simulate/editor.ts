import { takesFlag } from "../../lib/contract/simulated-signals";
import { nodeEditor } from "../shared/editor/node-editor";
import { spec } from "./spec";

export default nodeEditor(spec, {
  labelBy: "action",
  check({ signal, value }) {
    if (signal === undefined || value === undefined || value === null) return {};
    if (!takesFlag(signal)) return typeof value === "boolean" ? { value: "problem.number" } : {};
    return typeof value === "boolean" || value === 0 || value === 1 ? {} : { value: "problem.flag" };
  },
});
