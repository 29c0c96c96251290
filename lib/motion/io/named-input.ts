// A named input, and a flag, which is an input that flows set.
import type { InputSettings } from "../../contract/io-tables";
import type { Card } from "../core/card";
import { EdgeDetector } from "../events/edges";
import type { Signal } from "../machine/members";
import type { Terminal } from "./terminals";

export class NamedInput implements Signal {
  value: boolean | undefined;
  private edges: EdgeDetector | undefined;

  constructor(
    private readonly card: Card,
    readonly settings: InputSettings,
    private readonly terminal: Terminal,
  ) {}

  get name(): string {
    return this.settings.name;
  }

  /** The first level counts at once, and so does an input that becomes unknown. */
  scan(): void {
    const { card, terminal, settings } = this;
    const level = terminal.trouble ? undefined : terminal.read() !== settings.inverted;
    if (level === undefined) this.edges = undefined;
    else if (!this.edges) this.edges = new EdgeDetector(card.clock, settings.debounce, level);
    else if (!this.edges.sample(level, () => ({}))) return;
    if (level !== this.value) card.machine.conditions.changes++;
    this.value = level;
  }

  /** The next level counts at once. */
  skipDebounce(): void {
    this.edges = undefined;
  }
}

export class Flag implements Signal {
  constructor(
    private readonly card: Card,
    readonly settings: InputSettings,
    public value = false,
  ) {}

  get name(): string {
    return this.settings.name;
  }

  set(on: boolean): void {
    if (on !== this.value) this.card.machine.conditions.changes++;
    this.value = on;
  }
}
