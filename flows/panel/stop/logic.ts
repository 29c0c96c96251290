import type { Environment, Handler } from "../../kit/logic";
import { report, requestIn } from "../shared/gate";

export const OUTPUTS = ["page", "stop", "problem"] as const;

/** A stop is obeyed however late it comes. */
export function create(env: Environment): Handler<typeof OUTPUTS> {
  return (msg) => (requestIn(msg) ? { stop: {} } : report(msg, env));
}
