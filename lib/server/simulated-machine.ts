// Lays out a simulated machine that suits a card's settings, so that a flow runs on it unchanged.
import type { AxisSettings, CardSettings } from "../contract/card-fields";
import { HOME_MODES, speedRangeOf } from "../driver/values";
import { minStartRate } from "../motion/axis/profile";
import { indexSideOf } from "../simulator/homing";
import { STANDARD_MACHINE, STANDARD_WIRING, type AxisMachine, type Wiring } from "../simulator/machine";
import { rampLength } from "../simulator/profile";

// The travel time to the home switch, and from one index pulse to the next.
const APPROACH_SECONDS = 0.4;
const INDEX_SECONDS = 0.5;
// In pulses.
const MIN_LENGTH = 20;
const MIN_HALF_PITCH = 2;

function wiringOf(axis: AxisSettings): Partial<Wiring> {
  return Object.fromEntries(Object.entries(axis).filter(([name]) => name in STANDARD_WIRING));
}

/** The simulated motor must not stall at any speed that a move or a homing run starts or ends at. */
function startStopRateOf(axis: AxisSettings): number {
  const { pulsesPerUnit, startSpeed, creepSpeed, homeMode, accel, maxSpeed } = axis;
  const homingStart = creepSpeed / (HOME_MODES[homeMode]?.creeps ?? 1);
  const rate = Math.max(
    minStartRate(accel * pulsesPerUnit),
    Math.max(startSpeed, homingStart) * pulsesPerUnit,
  );
  // The library rounds a start speed up to a whole pulse and a whole step, and may run one step above that.
  const rounding = 1 + 2 * speedRangeOf(maxSpeed * pulsesPerUnit).step;
  return Math.max(STANDARD_MACHINE.startStopRate, rate + rounding);
}

/**
 * The start is at 0. Lengths here run in the homing direction: `ahead` towards the switch, `behind` away. The home
 * switch and the index stay where they were for the settings `built`.
 */
function layoutOf(axis: AxisSettings, built: AxisSettings): Partial<AxisMachine> {
  const pulses = (units: number): number => Math.round(units * axis.pulsesPerUnit);
  const sign = axis.homeDirection === "positive" ? 1 : -1;
  const endsOf = ({ min = -Infinity, max = Infinity }: AxisSettings): [behind: number, ahead: number] =>
    sign > 0 ? [pulses(min), pulses(max)] : [-pulses(max), -pulses(min)];
  const [behindEnd, aheadEnd] = endsOf(axis);
  const [builtBehind, builtAhead] = endsOf(built);
  const home = pulses(axis.homePosition) * sign;
  const turn = axis.ringLength === undefined ? undefined : pulses(axis.ringLength);
  const seeksLimit = HOME_MODES[axis.homeMode]?.seeks === "limit";
  const marginOf = ({ speed }: AxisSettings): number => Math.max(MIN_LENGTH, pulses(speed / 100));
  const margin = marginOf(axis);
  const overshoot = pulses(rampLength(0, axis.homeSpeed, axis.accel)) + margin;
  // If an axis needs no homing, its soft limits count from the start position until it is homed.
  const unhomed = (end: number, { requireHoming } = axis): number =>
    requireHoming || !Number.isFinite(end) ? 0 : end;

  const room = Math.min((home - builtBehind) / 2, (turn ?? Infinity) / 4);
  const approach = Math.max(
    MIN_LENGTH,
    Math.round(Math.min(pulses(built.homeSpeed * APPROACH_SECONDS), room)),
  );
  const edge = seeksLimit ? Math.max(approach, unhomed(builtAhead, built) + marginOf(built)) : approach;
  const width = Math.min(Math.max(MIN_LENGTH, Math.round(approach / 4)), Math.floor((turn ?? Infinity) / 8));

  // On a ring the index comes once a turn, so that every homing finds the same one.
  const halfPitch = Math.max(MIN_HALF_PITCH, pulses((built.creepSpeed * INDEX_SECONDS) / 2));
  const indexPitch = turn ?? 2 * halfPitch;
  const indexSide = indexSideOf(axis.homeMode);
  const firstIndex = edge + (indexSide || 1) * halfPitch;
  const reference = indexSide === 0 ? edge : firstIndex + indexSide * indexPitch * (axis.homeIndexCount - 1);

  const ahead = seeksLimit
    ? edge
    : Math.max(
        Math.max(reference + aheadEnd - home, unhomed(aheadEnd)) + margin,
        Math.max(reference, edge) + overshoot,
      );
  const searchRoom = edge - 2 * overshoot - pulses(axis.homeSearchStep);
  const behind = Math.min(
    Math.min(reference + behindEnd - home, unhomed(behindEnd), 0) - margin,
    reference - overshoot,
    searchRoom,
  );
  const switchAt = seeksLimit ? Math.round(edge / 2) : edge;
  const switchEnds = [switchAt * sign, (switchAt + width) * sign];
  return {
    turn,
    negativeLimitAt: turn ? -Infinity : Math.min(ahead * sign, behind * sign),
    positiveLimitAt: turn ? Infinity : Math.max(ahead * sign, behind * sign),
    homeSwitch: { from: Math.min(...switchEnds), to: Math.max(...switchEnds) },
    indexPitch,
    indexOffset: firstIndex * sign,
    hasEncoder: axis.feedback === "encoder",
    backlash: pulses(axis.backlash),
    startStopRate: startStopRateOf(axis),
  };
}

/** `built` has the settings that an axis's machine was first laid out for, by index. */
export function machineFor(
  card: CardSettings,
  built?: ReadonlyMap<number, AxisSettings>,
): Record<number, Partial<AxisMachine>> {
  const machines = card.axes.map((axis) => {
    const wiring = card.wiring === "as-set" ? wiringOf(axis) : {};
    return [axis.index, { ...layoutOf(axis, built?.get(axis.index) ?? axis), wiring }] as const;
  });
  return Object.fromEntries(machines);
}
