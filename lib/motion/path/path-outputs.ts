// The named outputs that a running path has switched on. For them, a pause is a hold, and an abort is a stop.
import { ignoringErrors } from "../../contract/ignoring-errors";
import type { Sender } from "../../contract/outcome";
import type { Card } from "../core/card";
import { findOutput } from "../io/find-output";
import { NamedOutput } from "../io/named-output";
import type { SwitchStep } from "./output-map";

export class PathOutputs {
  /** The outputs that the program has on at this place, each with its `interruptions` when it was switched. */
  private readonly wanted = new Map<NamedOutput, number>();
  private suspended = false;

  constructor(
    private readonly card: Card,
    private readonly sender: Sender,
  ) {}

  /** Whether an output that the program has on is off until `restore`. */
  get isWithholding(): boolean {
    return this.suspended && [...this.wanted.keys()].some(({ isOn }) => !isOn);
  }

  /** Throws if the output may not be switched. */
  switch({ name, value }: SwitchStep): void {
    const output = findOutput(this.card, name);
    if (!(output instanceof NamedOutput)) return output.set(value);
    if (!value) this.wanted.delete(output);
    const isOurs = value && !output.isKept;
    if (!(isOurs && this.suspended)) output.set(value, this.sender);
    if (isOurs) this.wanted.set(output, output.interruptions);
  }

  /** The path rests against its program. Never throws. */
  suspend(): void {
    if (this.suspended) return;
    // Forget what the flow has switched off itself.
    for (const [output, interruptions] of this.wanted)
      if (!output.isOn && output.interruptions === interruptions) this.wanted.delete(output);
    this.withhold();
  }

  /** Throws if an output may not go on again. They all stay off then. */
  restore(): void {
    if (!this.suspended) return;
    try {
      for (const output of this.wanted.keys()) {
        output.set(true, this.sender);
        this.wanted.set(output, output.interruptions);
      }
      this.suspended = false;
    } finally {
      if (this.suspended) this.withhold();
    }
  }

  /**
   * Whether something has forced an output off, such as an interlock or another axis's fault. The path must not go
   * on without its spindle. Throws the cause, if that still stands.
   */
  wereForcedOff(): boolean {
    if (this.suspended) return false;
    for (const [output, interruptions] of this.wanted) {
      if (output.interruptions === interruptions) continue;
      output.requireMaySet(true, this.sender);
      return true;
    }
    return false;
  }

  /** The path has ended early. Never throws. */
  abort(): void {
    for (const output of this.wanted.keys()) this.switchOff(output);
    this.wanted.clear();
  }

  private withhold(): void {
    this.suspended = true;
    for (const output of this.wanted.keys()) if (output.settings.offAt === "hold") this.switchOff(output);
  }

  private switchOff(output: NamedOutput): void {
    ignoringErrors(() => output.set(false, this.sender));
  }
}
