import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { Shape } from "../../contract/program";
import type { InterpolateRequest } from "../../contract/requests/path";
import { requirePositionKept } from "../axis/checks";
import type { Steps } from "../core/steps";
import type { MotionCard } from "../features";
import { AxisGroup } from "./axis-group";
import { PathJob, requireReadyForPath } from "./path-job";
import { Planner, type Plan } from "./planner";
import type { Runner } from "./runner";
import { valuesByCoord } from "./shapes";

const AXIS_COUNTS = { line: [2, 3, 4], arc: [2], helix: [3, 4] };

class Interpolation extends PathJob {
  private hasBegun = false;

  constructor(
    protected override readonly card: MotionCard,
    group: AxisGroup,
    private readonly request: InterpolateRequest,
  ) {
    super(card, group, request);
  }

  check(): void {
    const { shape, mode } = this.request;
    requireReadyForPath(this.group, mode !== "relative");
    // After a hold, a relative shape goes on to a fixed end too.
    if (this.hasBegun) this.axes.forEach(requirePositionKept);
    // Check the target before a running motion is replaced. Only an absolute line's end is known this early.
    if (shape === "line" && mode !== "relative" && this.axes.some(({ moving }) => moving)) this.plan().next();
  }

  run(): Steps {
    return this.runPath();
  }

  protected *plan(): Steps<Plan> {
    const { card, group, request } = this;
    const planner = new Planner(group, card, request, group.origin());
    yield* planner.add([{ ...request, target: this.target(), kind: "shape", line: 1, deviation: 0 }]);
    return yield* planner.finish();
  }

  protected *follow(runner: Runner): Steps {
    this.hasBegun = true;
    while (runner.builder.segment) yield* runner.advance();
  }

  /** As in a move, a line's absolute target on a rotary axis may lie in any turn. */
  private target(): Shape["target"] {
    const { shape, mode, target } = this.request;
    if (shape !== "line" || mode === "relative") return target;
    const values = new Map(valuesByCoord(this.group, "target", target));
    const origin = this.group.origin();
    return this.axes.map(({ scale }, coord) => {
      const [from, to] = [origin[coord] ?? 0, values.get(coord)];
      if (to === undefined || scale.turnLength === undefined) return to ?? from;
      const distance = scale.pulses(to) - scale.pulses(from);
      return to - scale.units(distance - (distance % scale.turnLength));
    });
  }
}

export function interpolate(card: MotionCard, request: InterpolateRequest, sender: Sender): Promise<Outcome> {
  const group = new AxisGroup(card.select(request.axis));
  const { target, shape } = request;
  const { length } = group.axes;
  if (!AXIS_COUNTS[shape].includes(length)) {
    throw group.error("INVALID_INPUT", phrase(`path.${shape}AxisCount`, { count: length }));
  }
  if (valuesByCoord(group, "target", target).length < length && Array.isArray(target)) {
    throw group.error("INVALID_INPUT", phrase("path.tooFewTargets", { count: target.length, axes: length }));
  }
  return new Interpolation(card, group, request).submit(sender);
}
