import type { Environment, Handler } from "../../kit/logic";
import { isLate, refuse, report, requestIn, STOPPED_SINCE, TOO_LATE } from "../shared/gate";
import { MachineWatch } from "../shared/machine";

export const OUTPUTS = ["page", "jog", "step", "problem"] as const;

export interface Choices {
  speeds: number[];
  steps: number[];
  lease: number;
}

function sizesIn(list: unknown): number[] {
  return String(list)
    .split(",")
    .map(Number)
    .filter((size) => size > 0);
}

export function create(env: Environment): Handler<typeof OUTPUTS> {
  const choices: Choices = {
    speeds: sizesIn(env.get("SPEEDS")),
    steps: sizesIn(env.get("STEPS")),
    lease: Number(env.get("LEASE")),
  };
  let axes: unknown[] = [];
  const watch = new MachineWatch();

  return (msg) => {
    if (watch.take(msg)) return {};
    const request = requestIn(msg);
    if (!request) {
      if (!msg.error) axes = Object.keys(msg.payload as object);
      return report(msg, env, { choices, machine: watch.machine });
    }
    const { action, axis, press, direction } = request;
    const release = { jog: { axis, press, velocity: 0 } };
    if (action === "release") return release;
    // The release uses up the press, so its later renewals start nothing either.
    if (isLate(request, env)) return { ...(action === "hold" ? release : {}), ...refuse(TOO_LATE) };
    if (watch.stoppedSince(request)) return action === "hold" ? release : refuse(STOPPED_SINCE);

    const speed = choices.speeds.find((offered) => offered === request.speed);
    const step = choices.steps.find((offered) => offered === request.step);
    if (speed && axes.includes(axis) && (direction === 1 || direction === -1)) {
      if (action === "hold") return { jog: { axis, press, velocity: direction * speed } };
      if (action === "step" && step) return { step: { axis, speed, distance: direction * step } };
    }
    return refuse("The jog pad does not offer that axis, speed or step. Choose one again.");
  };
}
