import type { Environment, Handler } from "../../kit/logic";
import { isLate, refuse, report, requestIn, TOO_LATE } from "../shared/gate";

export const OUTPUTS = ["page", "axis", "home", "problem"] as const;

export function create(env: Environment): Handler<typeof OUTPUTS> {
  return (msg) => {
    const request = requestIn(msg);
    if (!request) return report(msg, env);
    const { action } = request;
    // A late disable counts as late too: it may let a vertical axis fall.
    if (isLate(request, env)) return refuse(TOO_LATE);
    if (action === "home") return { home: {} };
    return action === "enable" || action === "disable" || action === "reset" ? { axis: { action } } : {};
  };
}
