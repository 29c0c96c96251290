// The present values of a machine's names, and of conditions on them. Undefined is unknown.
import type { Condition, PositionTerm, Term } from "../../contract/condition";
import { nameKey } from "../../contract/machine-names";
import { phrase, type Phrase } from "../../contract/phrase";
import type { Axis } from "../axis/axis";
import { slidePosition } from "../axis/route";
import type { MemberCard, Signal } from "./members";

/** Allows for floating-point errors, in pulses. */
const TOLERANCE = 1e-6;

export function compare({ comparison }: PositionTerm, pulses: number, bound: number): boolean {
  return comparison === "<=" ? pulses <= bound + TOLERANCE : pulses >= bound - TOLERANCE;
}

/** An axis that needs no homing has a position until it loses it. */
export function hasPosition({ homed, settings, positionLost, searchingHome }: Axis): boolean {
  return homed || !(settings.requireHoming || positionLost || searchingHome);
}

export class Conditions {
  /** Rises with each change of an input, an output or a flag. */
  changes = 0;

  /** `cards` gives those that are online. */
  constructor(private readonly cards: () => readonly MemberCard[]) {}

  get signals(): Signal[] {
    return this.cards().flatMap(({ signals }) => [...signals.values()]);
  }

  /** In a hold: the outputs that are still to be restored, and what they will bring about, by `nameKey`. */
  get toBeRestored(): Set<string> {
    return new Set(this.signals.flatMap(({ restores = [] }) => restores.map(nameKey)));
  }

  signal(name: string): Signal | undefined {
    const key = nameKey(name);
    for (const { signals } of this.cards()) if (signals.has(key)) return signals.get(key);
    return undefined;
  }

  axis(name: string): Axis | undefined {
    const key = nameKey(name);
    for (const { axes } of this.cards()) for (const axis of axes) if (nameKey(axis.name) === key) return axis;
    return undefined;
  }

  /** Positions are those that the status shows, so a new zero counts. */
  valueOf(term: Term): boolean | undefined {
    if ("on" in term) {
      const value = this.signal(term.name)?.value;
      return value === undefined ? undefined : value === term.on;
    }
    const axis = this.axis(term.name);
    if (!axis || !hasPosition(axis)) return undefined;
    return compare(term, axis.scale.wrap(slidePosition(axis)), axis.scale.pulses(term.value));
  }

  /** Unknown counts as false. */
  holds(terms: Condition): boolean {
    return terms.every((term) => this.valueOf(term));
  }

  /** Adds why a term is unknown, if one is. */
  explain(problem: Phrase, terms: Condition): Phrase {
    const unknown = terms.find((term) => this.valueOf(term) === undefined);
    if (!unknown) return problem;
    const key = "on" in unknown ? "interlock.unknownSignal" : "interlock.unknownPosition";
    return phrase(key, { problem, name: unknown.name });
  }

  unmet(terms: Condition): Condition {
    return terms.filter((term) => !this.valueOf(term));
  }
}
