import { registerNode } from "../shared/editor/register";
import { spec } from "./spec";

registerNode(spec, {
  labelBy: "action",
  check: ({ port, bit = 0 }) => (port !== undefined && bit > 7 ? { bit: "problem.bit" } : {}),
});
