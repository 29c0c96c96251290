// The names of a machine's axes, inputs, outputs and flags. One name means one thing on all of its cards.
import type { CardSettings } from "./card-fields";
import type { Condition } from "./condition";
import { describeValue } from "./fields";
import { GUARD_WORDS, isFlag, type InterlockSettings } from "./io-tables";
import { about, phrase, type Phrase } from "./phrase";

export type NameKind = "axis" | "input" | "flag" | "output" | "lamp";
export type NamedCard = Pick<CardSettings, "axes" | "inputs" | "outputs">;

export interface Named {
  readonly name: string;
  /** A lamp is an output that shows the machine's state. */
  readonly kind: NameKind;
}

/** Names ignore letter case. */
export function nameKey(name: string): string {
  return name.toLowerCase();
}

export function namesOf({ axes, inputs, outputs }: NamedCard): Named[] {
  return [
    ...axes.map(({ name }) => ({ name, kind: "axis" as const })),
    ...inputs.map((input) => ({ name: input.name, kind: isFlag(input) ? "flag" : "input" }) as const),
    ...outputs.map(({ name, shows }) => ({ name, kind: shows ? "lamp" : "output" }) as const),
  ];
}

/** Each `…Problem` method says what is wrong, or returns undefined. */
export class MachineNames {
  private readonly byKey: ReadonlyMap<string, Named>;

  constructor(cards: Iterable<NamedCard>) {
    this.byKey = new Map([...cards].flatMap(namesOf).map((named) => [nameKey(named.name), named]));
  }

  ofKinds(...kinds: NameKind[]): string[] {
    return [...this.byKey.values()].filter(({ kind }) => kinds.includes(kind)).map(({ name }) => name);
  }

  /** The name as its card spells it. */
  spelling(name: string): string {
    return this.byKey.get(nameKey(name))?.name ?? name;
  }

  kindOf(name: string): NameKind | undefined {
    return this.byKey.get(nameKey(name))?.kind;
  }

  /** For a name that is read: any input, output or flag. */
  signalProblem(name: string): Phrase | undefined {
    const kind = this.kindOf(name);
    if (kind === "axis") return phrase("names.axisIsNoSignal", { name });
    return kind ? undefined : phrase("names.unknownSignal", { name: describeValue(name) });
  }

  /** For a name that is switched. */
  outputProblem(name: string): Phrase | undefined {
    const kind = this.kindOf(name);
    if (kind === "output" || kind === "flag") return undefined;
    if (kind === "lamp") return phrase("names.lampIsNotSet", { name });
    return phrase(kind ? "names.notAnOutput" : "names.unknownOutput", { name: describeValue(name) });
  }

  conditionProblem(terms: Condition = []): Phrase | undefined {
    const axisProblem = (name: string): Phrase | undefined =>
      this.kindOf(name) === "axis" ? undefined : phrase("names.unknownAxis", { name: describeValue(name) });
    return terms
      .map((term) => ("on" in term ? this.signalProblem(term.name) : axisProblem(term.name)))
      .find(Boolean);
  }

  guardsProblem(guards: readonly string[]): Phrase | undefined {
    const canBeGuarded = (name: string): boolean =>
      GUARD_WORDS.includes(nameKey(name)) || this.kindOf(name) === "axis" || this.kindOf(name) === "output";
    const name = guards.find((one) => !canBeGuarded(one));
    return name === undefined ? undefined : phrase("names.unknownGuard", { name: describeValue(name) });
  }

  interlockProblem({ guards, needs, when }: InterlockSettings): Phrase | undefined {
    return this.guardsProblem(guards) ?? this.conditionProblem(needs) ?? this.conditionProblem(when);
  }

  /** The first wrong name in one card's tables. */
  cardProblem({ backend, inputs, interlocks }: CardSettings): Phrase | undefined {
    for (const [index, interlock] of interlocks.entries()) {
      const problem = this.interlockProblem(interlock);
      if (problem) return about(phrase("names.prefix.interlocks", { row: index + 1 }), problem);
    }
    for (const { name, follows, clears } of backend === "simulator" ? inputs : []) {
      const problem = this.conditionProblem(follows) ?? this.conditionProblem(clears);
      if (problem) return about(phrase("names.prefix.inputs", { row: describeValue(name) }), problem);
    }
    return undefined;
  }
}
