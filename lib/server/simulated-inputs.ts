// Drives a simulated card's named inputs by their `follows` and `clears`, so that cylinders work with no code.
import { refuse } from "../contract/errors";
import { describeValue } from "../contract/fields";
import { addressKey, type InputSettings } from "../contract/io-tables";
import { nameKey } from "../contract/machine-names";
import { phrase } from "../contract/phrase";
import { RING_ADDRESSES } from "../driver/values";
import type { Card, Feature } from "../motion/core/card";
import type { MotionCard } from "../motion/features";
import { Flag } from "../motion/io/named-input";
import type { SimulatedCard } from "../simulator/simulator";

/** The simulated sensor behind one named input. */
class Sensor {
  /** Set while a flow or the sidebar holds the input at a value. */
  isPinned = false;
  /** What the input's conditions make it, pinned or not. */
  private level: boolean | undefined;
  private dueAt: number | undefined;

  constructor(
    private readonly card: Card,
    private readonly simulated: SimulatedCard,
    readonly settings: InputSettings,
    former?: Sensor,
  ) {
    if (former) [this.isPinned, this.level] = [former.isPinned, former.level];
  }

  /** Takes its level at once. */
  start(): void {
    const { initial, follows } = this.settings;
    const level = initial ?? (follows && this.card.machine.conditions.holds(follows));
    if (level !== undefined) this.change(level);
  }

  scan(): void {
    const { follows, clears, after } = this.settings;
    const { clock, machine } = this.card;
    const { conditions } = machine;
    if (clears && this.level && conditions.holds(clears)) this.change(false);
    // A slave that has gone silent moves no cylinder.
    if (!follows || follows.some((term) => conditions.valueOf(term) === undefined)) return;
    // With `clears` it is a part on its way, which arrives even if the push has ended.
    const wanted =
      conditions.holds(follows) || (clears !== undefined && (this.level || this.dueAt !== undefined));
    if (wanted === (this.level ?? false)) return void (this.dueAt = undefined);
    if (clock.now() < (this.dueAt ??= clock.now() + after)) return;
    this.dueAt = undefined;
    if (!clears || !conditions.holds(clears)) this.change(wanted);
  }

  pin(value: boolean | null): void {
    const { follows, initial } = this.settings;
    if (!follows) return this.change(value ?? initial ?? false);
    this.isPinned = value !== null;
    this.drive(value ?? this.level ?? false);
  }

  private change(level: boolean): void {
    this.level = level;
    if (!this.isPinned) this.drive(level);
  }

  private drive(value: boolean): void {
    const { name, channel, ring, slave, bit = 0, inverted } = this.settings;
    const signal = this.card.signals.get(nameKey(name));
    if (signal instanceof Flag) signal.set(value);
    else if (channel !== undefined) this.simulated.trip(channel, "input", value !== inverted);
    else this.simulated.setSlaveInput(ring * RING_ADDRESSES + (slave ?? 0), bit, value !== inverted);
  }
}

export class SimulatedInputs implements Feature {
  private sensors = new Map<string, Sensor>();

  constructor(
    private readonly card: MotionCard,
    private readonly simulated: SimulatedCard,
  ) {}

  get watching(): boolean {
    return this.card.settings.inputs.some(({ follows }) => follows);
  }

  get pinned(): string[] {
    return [...this.sensors.values()].flatMap(({ isPinned, settings }) => (isPinned ? settings.name : []));
  }

  /** Call it once the card is open, and after each change of its settings. A sensor that was there stays as it is. */
  start(): void {
    const { card, simulated } = this;
    const former = [...this.sensors.values()];
    const terminalOf = (input: InputSettings): string => addressKey(input) ?? `flag ${nameKey(input.name)}`;
    this.sensors = new Map();
    for (const input of card.settings.inputs) {
      const known = former.find(({ settings }) => terminalOf(settings) === terminalOf(input));
      const sensor = new Sensor(card, simulated, input, known);
      this.sensors.set(nameKey(input.name), sensor);
      if (!known) sensor.start();
      // A later sensor may follow this one.
      card.named.sampleAtOnce();
    }
  }

  scan(): void {
    for (const sensor of this.sensors.values()) sensor.scan();
  }

  pin(name: string, value: boolean | null): void {
    const sensor = this.sensors.get(nameKey(name));
    if (!sensor) refuse(phrase("simulator.noNamedInput", { name: describeValue(name) }));
    sensor.pin(value);
  }
}
