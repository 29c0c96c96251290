import type { Environment, Handler } from "../../kit/logic";
import { isLate, refuse, report, requestIn, STOPPED_SINCE, TOO_LATE } from "../shared/gate";
import { MachineWatch } from "../shared/machine";

export const OUTPUTS = ["page", "axis", "home", "reset", "problem"] as const;

export function create(env: Environment): Handler<typeof OUTPUTS> {
  const watch = new MachineWatch();
  return (msg) => {
    if (watch.take(msg)) return {};
    const request = requestIn(msg);
    if (!request) return report(msg, env, { machine: watch.machine });
    const { action } = request;
    // A late disable counts as late too: it may let a vertical axis fall.
    if (isLate(request, env)) return refuse(TOO_LATE);
    if (watch.stoppedSince(request)) return refuse(STOPPED_SINCE);
    if (action === "reset") return { reset: {} };
    if (action === "home") return { home: {} };
    return action === "enable" || action === "disable" ? { axis: { action } } : {};
  };
}
