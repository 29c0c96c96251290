import type { Dynamics } from "../../contract/requests/axis";
import type { Axis } from "./axis";
import { requireSpeed } from "./checks";
import { minStartRate, type Ramps } from "./profile";

/** Converts a command's speed and ramps to pulses. Refuses a speed that the axis may not or cannot run at. */
export function planRamps(axis: Axis, dynamics: Dynamics): Ramps {
  const { settings, scale } = axis;
  const { pulsesPerUnit, startSpeed } = settings;
  const { speed = settings.speed, accel = settings.accel, decel = settings.accel, profile } = dynamics;
  requireSpeed(axis, speed);
  const gentlest = Math.min(accel, decel, settings.accel) * pulsesPerUnit;
  return {
    rampShape: profile === "s-curve" ? "s" : "t",
    startRate: Math.max(scale.pulses(startSpeed), minStartRate(gentlest)),
    rate: scale.pulses(speed),
    accel: accel * pulsesPerUnit,
    decel: decel * pulsesPerUnit,
  };
}
