// Warns when the scan is too slow for what is armed. Paths need no warning: they are planned for the period.
import { inWords, phrase, type Phrase } from "../../contract/phrase";
import { SHORTEST_PULSE_MS } from "../../contract/status";
import { TRIGGER_QUEUE_DEPTH } from "../../driver/values";
import type { Comparators } from "../compare/comparators";
import type { Card, Feature } from "../core/card";
import type { Interrupts } from "../events/interrupts";
import type { MotionnetRings } from "../io/motionnet-ring";
import type { ScanPeriod } from "./scan-period";

/** A shorter slow spell, as during a deploy, is not worth a warning. */
const SLOW_FOR_MS = 1000;

interface ScannedCard extends Card {
  readonly scanPeriod: ScanPeriod;
  readonly interrupts: Interrupts;
  readonly comparators: Comparators;
  readonly motionnet: MotionnetRings;
  readonly named: Feature;
}

/** Each kind of warning is given at most once while the card stays open. */
export class ScanWarnings implements Feature {
  private slowSince: number | undefined;
  private readonly reported = new Set<Phrase["key"]>();

  constructor(private readonly card: ScannedCard) {}

  /** Says what the scan is too slow for right now. Null if all is well. */
  get message(): string | null {
    const effects = this.effects();
    if (effects.length === 0) return null;
    return inWords(this.warning(effects.reduce((first, second) => phrase("scan.both", { first, second }))));
  }

  scan(): void {
    const { scanPeriod, clock } = this.card;
    if (scanPeriod.period <= SHORTEST_PULSE_MS) return void (this.slowSince = undefined);
    this.slowSince ??= clock.now();
    for (const effect of this.effects()) {
      if (this.reported.has(effect.key)) continue;
      this.reported.add(effect.key);
      this.card.onWarning(this.warning(effect));
    }
  }

  private get period(): number {
    return Math.ceil(this.card.scanPeriod.period);
  }

  private warning(effects: Phrase): Phrase {
    return phrase("scan.tooSlow", { card: this.card.settings.name, period: this.period, effects });
  }

  private effects(): Phrase[] {
    const { clock, interrupts, comparators, motionnet, named } = this.card;
    if (clock.now() - (this.slowSince ?? Infinity) < SLOW_FOR_MS) return [];
    const { period } = this;
    const runs = comparators.runs.map(({ report }) => report);
    // The card runs intervals and tables alone, and so a list that fits in its queue.
    const refillsList = runs.some(({ action, total }) => action === "trigger" && total > TRIGGER_QUEUE_DEPTH);
    const rate = Math.floor((1000 * TRIGGER_QUEUE_DEPTH) / period);
    return [
      // Each event watcher and each capture subscribes, also on a model without interrupts.
      (interrupts.subscribers > 0 || named.watching === true) && phrase("scan.missesInputs", { period }),
      runs.some(({ action }) => action === "watch") && phrase("scan.lateComparator", { period }),
      refillsList && phrase("scan.missesTriggers", { rate }),
      motionnet.watches > 0 && phrase("scan.missesSlaves", { period }),
    ].filter((effect) => effect !== false);
  }
}
