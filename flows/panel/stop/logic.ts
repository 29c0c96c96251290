import type { Environment, Handler } from "../../kit/logic";
import { report, requestIn } from "../shared/gate";
import { MachineWatch } from "../shared/machine";

export const OUTPUTS = ["page", "stop", "problem"] as const;

/** A stop is obeyed however late it comes. */
export function create(env: Environment): Handler<typeof OUTPUTS> {
  const watch = new MachineWatch();
  return (msg) => {
    if (watch.take(msg)) return {};
    return requestIn(msg) ? { stop: {} } : report(msg, env, { machine: watch.machine });
  };
}
