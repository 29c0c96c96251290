// On a rotary axis, a program's absolute position is a place within one turn, and `ringDirection` gives the way there.
import { phrase } from "../../contract/phrase";
import type { MoveStep, Point, Shape } from "../../contract/program";
import { modulo } from "../axis/modulo";
import { absoluteTarget } from "../axis/travel";
import type { AxisGroup, GroupMember } from "./axis-group";

interface RotaryMember extends GroupMember {
  /** One turn, in the path's units. */
  readonly turn: number;
}

/** Turns a program's positions into those of its plan, which count a rotary axis's turns. */
export class RotaryTargets {
  private readonly members: readonly RotaryMember[];
  /** Where the last move ended, in the program's own numbers. */
  private readonly written: Point;

  constructor(group: AxisGroup, start: Point) {
    this.members = group.members.flatMap((member) => {
      const { ringLength } = member.axis.settings;
      return ringLength === undefined ? [] : { ...member, turn: ringLength / member.factor };
    });
    this.written = start.slice();
  }

  /** `value` is one coordinate of the shape's end. */
  placeTarget({ mode }: Shape, coord: number, from: Point, value: number): number {
    const member = this.members.find((one) => one.coord === coord);
    if (!member) return value;
    if (mode !== "relative") return this.place(member, from, value, false);
    this.written[coord] = modulo(value, member.turn);
    return value;
  }

  /** The G-code reader knows no turns, so its numbers and the plan's may be whole turns apart. */
  placeStep(step: MoveStep, from: Point): MoveStep {
    if (this.members.length === 0) return step;
    const placed = structuredClone(step);
    if (step.kind === "arc" && !step.relative) this.refuseArcIn(step.plane);
    for (const member of this.members) {
      const { coord } = member;
      const [value = 0, before = 0] = [step.to[coord], this.written[coord]];
      const turns = (from[coord] ?? 0) - before;
      if (value === before) placed.to[coord] = from[coord] ?? 0;
      else if (step.relative) placed.to[coord] = value + turns;
      else placed.to[coord] = this.place(member, from, value, step.feed === "rapid");
      this.written[coord] = value;
      if (placed.kind !== "arc") continue;
      for (const side of [0, 1] as const) if (placed.plane[side] === coord) placed.center[side] += turns;
    }
    return placed;
  }

  /** An absolute centre and end do not say in which turn they lie. */
  refuseArcIn(plane: readonly number[]): void {
    const member = this.members.find(({ coord }) => plane.includes(coord));
    if (member) throw member.axis.error("NOT_SUPPORTED", phrase("path.absoluteArcOnRing"));
  }

  /** A rapid move only has to arrive. Any other would lose the whole turns that the program may have meant. */
  private place(
    { axis, coord, factor, turn }: RotaryMember,
    from: Point,
    value: number,
    isRapid: boolean,
  ): number {
    const { scale } = axis;
    const before = this.written[coord] ?? 0;
    if (
      !isRapid &&
      Math.abs(scale.pulses(value * factor) - scale.pulses(before * factor)) >= scale.pulses(turn * factor)
    ) {
      const values = { target: scale.text(value * factor), from: scale.text(before * factor) };
      throw axis.error("OUT_OF_RANGE", phrase("path.wholeTurnOnRing", values));
    }
    this.written[coord] = value;
    return absoluteTarget(axis, value * factor, scale.pulses((from[coord] ?? 0) * factor)) / factor;
  }
}
