// The library's functions as the simulator writes them: with the card, axis or ring already found.
import type { FunctionName } from "../../driver/functions";
import type { Calls } from "../../driver/library";
import type { Axis } from "../axis";
import type { SimulatedCard } from "../card";
import type { Ring } from "../motionnet";

type Handlers<Subject, Address extends unknown[]> = {
  [Name in FunctionName]?: Calls[Name] extends (...inputs: [...Address, ...infer Rest]) => infer Result
    ? (subject: Subject, ...rest: Rest) => Result
    : never;
};

export type CardHandlers = Handlers<SimulatedCard, [number]>;
export type AxisHandlers = Handlers<Axis, [number, number]>;
export type RingHandlers = Handlers<Ring, [number]>;
