// One interlock: which of its needs a motion, or a command with no motion, would leave unmet.
import type { Condition, PositionTerm, Term } from "../../contract/condition";
import type { InterlockSettings } from "../../contract/io-tables";
import { nameKey } from "../../contract/machine-names";
import type { Axis } from "../axis/axis";
import { reachOf, type Leg, type Travel } from "../axis/route";
import { compare, hasPosition, type Conditions } from "./conditions";

const AT_REST: Leg = new Map();

function isPosition(term: Term): term is PositionTerm {
  return !("on" in term);
}

function boundOf({ scale }: Axis, { value }: PositionTerm): number {
  return scale.pulses(value);
}

/** The direction in which a term becomes true. */
function directionOf({ comparison }: PositionTerm): number {
  return comparison === ">=" ? 1 : -1;
}

export class Interlock {
  private readonly guarded: ReadonlySet<string>;
  private readonly zoneAxes: ReadonlySet<string>;
  private readonly when: Condition;

  constructor(
    readonly settings: InterlockSettings,
    private readonly conditions: Conditions,
  ) {
    this.when = settings.when ?? [];
    this.guarded = new Set(settings.guards.map(nameKey));
    this.zoneAxes = new Set(this.when.filter(isPosition).map(({ name }) => nameKey(name)));
  }

  /** `name` is that of an output, `start` or `cycle`. */
  guards(name: string): boolean {
    return this.guarded.has(nameKey(name));
  }

  /** An axis in `when` is guarded on entering that zone. */
  guardsAxis({ name }: Axis): boolean {
    return this.guarded.has("all") || this.guards(name) || this.zoneAxes.has(nameKey(name));
  }

  /** False if the inputs alone show that no motion can break it now. That saves most scans the geometry. */
  get mayBeBroken(): boolean {
    const { conditions } = this;
    return (
      this.settings.needs.some((term) => isPosition(term) || !conditions.valueOf(term)) &&
      this.when.every((term) => isPosition(term) || conditions.valueOf(term) !== false)
    );
  }

  /** With all axes where they stand. */
  unmet(): Condition {
    return this.unmetOn(AT_REST, this.when, this.settings.needs);
  }

  /** For one moving axis of the leg. Motion that only lessens a violation is allowed. */
  unmetBy(axis: Axis, leg: Leg, isHoming: boolean): Condition {
    const { needs } = this.settings;
    const { from, to, isUndecided, hasWrapped } = leg.get(axis) as Travel;
    const isOwn = (term: Term): term is PositionTerm =>
      isPosition(term) && nameKey(term.name) === nameKey(axis.name);
    // The move to the park position is an ordinary one.
    if (isHoming && (isUndecided || !axis.homed)) {
      const others = (terms: Condition): Condition => terms.filter((term) => !isOwn(term));
      const isGuarded = this.guarded.has("all") || this.guards(axis.name);
      return isGuarded ? this.unmetOn(AT_REST, others(this.when), others(needs)) : [];
    }
    if (isUndecided) {
      const towards = (step: number): Condition =>
        this.unmetBy(axis, new Map([[axis, { from, to: from + step }]]), false);
      return towards(1).length > 0 ? towards(-1) : [];
    }
    const direction = Math.sign(to - from);
    if (direction === 0 || leavesZone(axis, this.when.filter(isOwn), from, direction)) return [];
    const lessens = (term: Term): boolean => isOwn(term) && directionOf(term) === direction && !hasWrapped;
    return this.unmetOn(leg, this.when, needs).filter((term) => !lessens(term));
  }

  /** A term is linear along a leg, so it holds on a part of the leg if it holds at both ends of that part. */
  private unmetOn(leg: Leg, when: Condition, needs: Condition): Condition {
    const part = this.partWhere(when, leg);
    return part ? needs.filter((term) => !part.every((share) => this.valueAt(term, leg, share))) : [];
  }

  /** The first and the last share of the leg, from 0 to 1, at which the terms may all hold. */
  private partWhere(terms: Condition, leg: Leg): [number, number] | undefined {
    let [first, last] = [0, 1];
    for (const term of terms) {
      const [atStart, atEnd] = [this.valueAt(term, leg, 0), this.valueAt(term, leg, 1)];
      if (atStart === false && atEnd === false) return undefined;
      const axis = this.conditions.axis(term.name);
      if (atStart === atEnd || !axis || !isPosition(term)) continue;
      const { from, to } = leg.get(axis) as Travel;
      const crossing = (boundOf(axis, term) - from) / (to - from);
      if (atEnd) first = Math.max(first, crossing);
      else last = Math.min(last, crossing);
    }
    return first <= last ? [first, last] : undefined;
  }

  private valueAt(term: Term, leg: Leg, share: number): boolean | undefined {
    if (!isPosition(term)) return this.conditions.valueOf(term);
    const axis = this.conditions.axis(term.name);
    if (!axis || !hasPosition(axis)) return undefined;
    const holdsAt = (pulses: number): boolean => compare(term, pulses, boundOf(axis, term));
    const travel = leg.get(axis);
    if (travel) return holdsAt(travel.from + share * (travel.to - travel.from));
    // An axis that another command moves may be anywhere within its braking distance.
    const [now, atRest] = reachOf(axis).map(holdsAt);
    return now === atRest ? now : undefined;
  }
}

/** Whether the axis heads for the nearer end of its zone, or away from the zone. */
function leavesZone(axis: Axis, zone: readonly PositionTerm[], from: number, direction: number): boolean {
  if (zone.length === 0) return false;
  const { turnLength } = axis.scale;
  const bounds = (side: number): number[] =>
    zone.filter((term) => directionOf(term) === side).map((term) => boundOf(axis, term));
  const low = Math.max(turnLength ? 0 : -Infinity, ...bounds(1));
  const high = Math.min(turnLength ?? Infinity, ...bounds(-1));
  const middle = (low + high) / 2;
  if (Number.isFinite(middle) && !hasPosition(axis)) return false;
  return direction > 0 ? from >= middle : from <= middle;
}
