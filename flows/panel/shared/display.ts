// The Function node of a widget that only shows readings.
import type { Environment, Handler } from "../../kit/logic";
import { report, requestIn } from "./gate";

export const OUTPUTS = ["page", "problem"] as const;

export function create(env: Environment): Handler<typeof OUTPUTS> {
  return (msg) => (requestIn(msg) ? {} : report(msg, env, { decimals: env.get("DECIMALS") }));
}
