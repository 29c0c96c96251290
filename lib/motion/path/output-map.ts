// Which named outputs a program's codes switch.
import type { CodeStep, OutputStep } from "../../contract/program";
import type { Card } from "../core/card";
import { findOutput } from "../io/find-output";

/** Switches an output or a flag, whose name has been checked. */
export interface SwitchStep {
  readonly kind: "switch";
  readonly line: number;
  readonly name: string;
  readonly value: boolean;
}

const SPINDLE = [3, 4, 5];
const COOLANT = [7, 8, 9];
const SWITCHES_ON = [3, 4, 7, 8];
/** For each M code, the codes whose outputs it switches off. A tool change and a program's end stop the spindle. */
const SWITCHES_OFF: Readonly<Record<number, readonly number[]>> = {
  2: [...SPINDLE, ...COOLANT],
  3: [4],
  4: [3],
  5: SPINDLE,
  6: SPINDLE,
  9: COOLANT,
  30: [...SPINDLE, ...COOLANT],
};

export class OutputMap {
  private readonly byCode = new Map<string, string>();

  constructor(private readonly card: Card) {}

  /** `names` has keys such as P0 and M03. Throws for a name that cannot be switched. */
  load(names: Readonly<Record<string, string>>): void {
    for (const [code, name] of Object.entries(names))
      this.byCode.set(
        `${code.charAt(0).toUpperCase()}${Number(code.slice(1))}`,
        findOutput(this.card, name).name,
      );
  }

  /** Undefined for a P word that is mapped to no output. */
  switchOf({ line, output, value }: OutputStep): SwitchStep | undefined {
    const name =
      typeof output === "string" ? findOutput(this.card, output).name : this.byCode.get(`P${output}`);
    return name === undefined ? undefined : { kind: "switch", line, name, value };
  }

  /** An output goes off before the flow hears of the code, and on only after that: the flow may have to set its S. */
  withSwitches(step: CodeStep): (CodeStep | SwitchStep)[] {
    const { line, m } = step;
    if (m === undefined || this.byCode.size === 0) return [step];
    const namesOf = (codes: readonly number[] = []): string[] => [
      ...new Set(codes.flatMap((code) => this.byCode.get(`M${code}`) ?? [])),
    ];
    const on = SWITCHES_ON.includes(m) ? namesOf([m]) : [];
    const off = namesOf(SWITCHES_OFF[m]).filter((name) => !on.includes(name));
    const switchTo =
      (value: boolean) =>
      (name: string): SwitchStep => ({ kind: "switch", line, name, value });
    return [...off.map(switchTo(false)), step, ...on.map(switchTo(true))];
  }
}
