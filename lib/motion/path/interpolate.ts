import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { Shape } from "../../contract/program";
import type { InterpolateRequest } from "../../contract/requests/path";
import { absoluteTarget } from "../axis/travel";
import type { Card } from "../core/card";
import type { Steps } from "../core/steps";
import { Frame } from "./frame";
import { PathJob, requireReadyForPath } from "./path-job";
import { Planner, type Plan } from "./planner";
import type { Runner } from "./runner";
import { placed } from "./shapes";

const AXIS_COUNTS = { line: [2, 3, 4], arc: [2], helix: [3, 4] };

class Interpolation extends PathJob {
  constructor(
    card: Card,
    frame: Frame,
    private readonly request: InterpolateRequest,
  ) {
    super(card, frame, request);
  }

  check(): void {
    const { shape, mode } = this.request;
    requireReadyForPath(this.frame, mode !== "relative");
    // Before it replaces a motion. Where that will stop is not known, but an absolute line's end is.
    if (shape === "line" && mode !== "relative" && this.axes.some(({ moving }) => moving)) this.plan().next();
  }

  protected *plan(): Steps<Plan> {
    const { card, frame, request } = this;
    const planner = new Planner(frame, card.settings, request, frame.origin(), {
      refuse(error) {
        throw error;
      },
    });
    yield* planner.add([{ ...request, target: this.target(), kind: "shape", line: 1, deviation: 0 }]);
    return yield* planner.finish();
  }

  protected *follow(runner: Runner): Steps {
    while (runner.cursor.segment) yield* runner.advance();
  }

  /** On a ring, a line's absolute target lies the way that the axis's direction setting says. */
  private target(): Shape["target"] {
    const { shape, mode, target } = this.request;
    if (shape !== "line" || mode === "relative") return target;
    const values = new Map(placed(this.frame, "target", target));
    const origin = this.frame.origin();
    return this.axes.map((axis, at) => {
      const value = values.get(at);
      return value === undefined ? (origin[at] ?? 0) : absoluteTarget(axis, value);
    });
  }
}

export function interpolate(card: Card, request: InterpolateRequest, sender: Sender): Promise<Outcome> {
  const frame = new Frame(card.select(request.axis));
  const { target, shape } = request;
  const { length } = frame.axes;
  if (!AXIS_COUNTS[shape].includes(length)) {
    throw frame.error("INVALID_INPUT", phrase(`path.${shape}AxisCount`, { count: length }));
  }
  if (placed(frame, "target", target).length < length && Array.isArray(target)) {
    throw frame.error("INVALID_INPUT", phrase("path.tooFewTargets", { count: target.length, axes: length }));
  }
  return new Interpolation(card, frame, request).submit(sender);
}
