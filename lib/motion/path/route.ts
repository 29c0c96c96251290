// The part of a plan that the axes would still run if they were stopped now.
import type { Point } from "../../contract/program";
import type { Leg, Route } from "../axis/route";
import type { AxisGroup } from "./axis-group";
import type { MoveBuilder } from "./move-builder";
import { LONGEST_TIME_FACTOR } from "./subsegments";

/** A blend brakes in steps, and so needs more than the plain braking distance. */
const BRAKING_ALLOWANCE = 1.5;

/** `index` is the segment that is running, and `from` where the axes are on it, in pulses. */
export function* routeAhead(group: AxisGroup, builder: MoveBuilder, index: number, from: Point): Route {
  const { segments, minTime } = builder.plan;
  let beyondBuilt = 0;
  for (; index < segments.count; index++) {
    const segment = segments.get(index);
    const to = group.pulses(segment.to);
    const leg: Leg = new Map(
      group.members.map(({ axis, coord }) => [axis, { from: from[coord] ?? 0, to: to[coord] ?? 0 }]),
    );
    yield leg;
    from = to;
    if (index > builder.index) beyondBuilt += segment.length;
    const { speed } = builder;
    const reach =
      BRAKING_ALLOWANCE * (speed ** 2 / (2 * segment.stopDecel) + speed * LONGEST_TIME_FACTOR * minTime);
    if (segment.exit === 0 || beyondBuilt > reach) return;
  }
}
