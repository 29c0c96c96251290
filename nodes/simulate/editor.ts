import { takesFlag } from "../../lib/contract/simulated-signals";
import { registerNode } from "../shared/editor/register";
import { spec } from "./spec";

registerNode(spec, {
  labelBy: "action",
  check({ signal, value }) {
    if (signal === undefined || value === undefined || value === null) return {};
    if (!takesFlag(signal)) return typeof value === "boolean" ? { value: "problem.number" } : {};
    return typeof value === "boolean" || value === 0 || value === 1 ? {} : { value: "problem.flag" };
  },
});
