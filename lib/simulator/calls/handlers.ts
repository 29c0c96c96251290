// The library's functions as the simulator writes them: with the card, axis or ring already found.
import type { FunctionName } from "../../driver/functions";
import type { Calls } from "../../driver/library";
import type { Axis } from "../axis";
import type { SimulatedCard } from "../card";
import { refuseParameter } from "../codes";
import type { Ring } from "../motionnet";
import { rateOf } from "../profile";
import type { Speeds } from "../profile";

type Handlers<Subject, Address extends unknown[]> = {
  [Name in FunctionName]?: Calls[Name] extends (...inputs: [...Address, ...infer Rest]) => infer Result
    ? (subject: Subject, ...rest: Rest) => Result
    : never;
};

export type CardHandlers = Handlers<SimulatedCard, [number]>;
export type AxisHandlers = Handlers<Axis, [number, number]>;
export type RingHandlers = Handlers<Ring, [number]>;

/** `str_vel`, `max_vel`, `tacc` and, unless it is the same, `tdec`. */
export type Ramps = readonly [start: number, max: number, tacc: number, tdec?: number];

/** `position` is that of `str_vel` among the function's parameters. */
export function speedsOf([start, max, tacc, tdec = tacc]: Ramps, position: number, sCurve = false): Speeds {
  if (start > max) refuseParameter(position);
  return { start, max, accel: rateOf(start, max, tacc), decel: rateOf(start, max, tdec), sCurve };
}
