// A card's named inputs, outputs and flags, as its settings list them.
import { addressKey, type Address } from "../../contract/io-tables";
import { needsReset } from "../../contract/machine";
import { nameKey } from "../../contract/machine-names";
import type { Card, Feature } from "../core/card";
import type { Halt } from "../machine/members";
import type { MotionnetRings } from "./motionnet-ring";
import { Flag, NamedInput } from "./named-input";
import { NamedOutput } from "./named-output";
import { Terminals } from "./terminals";

export class NamedSignals implements Feature {
  private terminals: Terminals;
  private inputs: readonly NamedInput[] = [];
  private flags: readonly Flag[] = [];
  private outputs: readonly NamedOutput[] = [];

  private readonly isAnyOn = (): boolean =>
    this.outputs.some(({ isOn, settings }) => isOn && !settings.shows);

  constructor(
    private readonly card: Card,
    private readonly motionnet: MotionnetRings,
  ) {
    this.terminals = new Terminals(card, motionnet);
    card.safeOutputs.set("named outputs", () => this.outputsHalted("stop"));
  }

  /** An interlock must see an input within two scans, whichever card has the axis or the output. */
  get watching(): boolean {
    return this.inputs.length > 0 || this.isAnyOn();
  }

  outputAt(address: Address): NamedOutput | undefined {
    return this.outputs.find(({ settings }) => addressKey(settings) === addressKey(address));
  }

  /** Also for new settings. A flag keeps its value by its name, and an output by its address. */
  open(): void {
    const { card, flags: formerFlags, outputs: formerOutputs } = this;
    const { settings, signals } = card;
    const terminals = (this.terminals = new Terminals(card, this.motionnet));
    const readers = settings.inputs.map((input) => {
      const terminal = terminals.of(input, "inputs");
      if (terminal) return new NamedInput(card, input, terminal);
      return new Flag(
        card,
        input,
        formerFlags.find(({ name }) => nameKey(name) === nameKey(input.name))?.value,
      );
    });
    this.inputs = readers.filter((reader) => reader instanceof NamedInput);
    this.flags = readers.filter((reader) => reader instanceof Flag);
    this.outputs = settings.outputs.flatMap((output) => {
      const terminal = terminals.of(output, "outputs");
      return terminal ? new NamedOutput(card, output, terminal, this.outputAt(output)) : [];
    });
    for (const former of formerOutputs)
      if (former.settings.shows || !(former.isKept || this.outputAt(former.settings))) former.switchOff();
    if (needsReset(card.machine.state)) for (const output of this.outputs) output.halt("stop");
    signals.clear();
    for (const signal of [...readers, ...this.outputs]) signals.set(nameKey(signal.name), signal);
    card.machine.conditions.changes++;
    terminals.findSlaves(this.isAnyOn);
    this.sample();
    // The card joins its machine only after this, so the interlocks cannot be judged yet.
    for (const output of this.outputs) if (!output.isOn) output.scan();
  }

  scan(): void {
    if (this.card.signals.size === 0) return;
    this.terminals.findSlaves(this.isAnyOn);
    this.sample();
    for (const output of this.outputs) output.scan();
  }

  /** For a simulated machine's first levels, which need no debounce. */
  sampleAtOnce(): void {
    for (const input of this.inputs) input.skipDebounce();
    this.sample();
  }

  private sample(): void {
    this.terminals.scan();
    for (const input of this.inputs) input.scan();
  }

  cycleStarts(): void {
    for (const flag of this.flags) if (!flag.settings.keep) flag.set(false);
  }

  outputsHalted(halt: Halt): void {
    for (const output of this.outputs) output.halt(halt);
  }

  machineChanged(): void {
    for (const output of this.outputs) output.machineChanged();
  }

  cancel(owner: string): void {
    for (const output of this.outputs) output.cancel(owner);
  }

  /** No lamp may go on showing a state that nothing watches. */
  close(): void {
    for (const output of this.outputs) if (!output.isKept) output.switchOff();
  }
}
