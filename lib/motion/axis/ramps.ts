import type { Dynamics } from "../../contract/requests/axis";
import type { Axis } from "./axis";
import { requireRamps, requireSpeed } from "./checks";
import { minStartRate, type Ramps } from "./profile";

/** Converts a command's speed and ramps to pulses. Refuses those that the axis may not or cannot run at. */
export function planRamps(axis: Axis, dynamics: Dynamics): Ramps {
  const { settings, scale } = axis;
  const { pulsesPerUnit, startSpeed } = settings;
  const { speed = settings.speed, accel = settings.accel, decel = settings.accel, profile } = dynamics;
  requireSpeed(axis, speed);
  requireRamps(axis, dynamics);
  const gentlest = Math.min(accel, decel, settings.accel) * pulsesPerUnit;
  return {
    rampShape: profile === "s-curve" ? "s" : "t",
    startRate: Math.max(scale.pulses(startSpeed), minStartRate(gentlest)),
    rate: scale.pulses(speed),
    accel: accel * pulsesPerUnit,
    decel: decel * pulsesPerUnit,
  };
}

const lastOverridden = new WeakMap<Ramps, Ramps>();

/** The ramps at the machine's speed override. The same speed gives the same object, so a change is easy to see. */
export function overridden({ card }: Axis, ramps: Ramps): Ramps {
  if (card.speedFactor === 1) return ramps;
  const rate = Math.max(1, Math.floor(ramps.rate * card.speedFactor + 1e-6));
  let scaled = lastOverridden.get(ramps);
  if (scaled?.rate !== rate) lastOverridden.set(ramps, (scaled = { ...ramps, rate }));
  return scaled;
}

/** For going back to where a hold left the axis: a tenth of its speed, within the two speeds of its homing. */
export function slowRamps(axis: Axis): Ramps {
  const { speed, homeSpeed, creepSpeed } = axis.settings;
  const slow = Math.min(homeSpeed, Math.max(creepSpeed, speed / 10));
  return planRamps(axis, { speed: Math.min(slow, axis.scale.units(axis.speedCaps.maxRate)) });
}
