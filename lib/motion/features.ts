import type { Axis } from "./axis/axis";
import { Comparators } from "./compare/comparators";
import type { PositionList } from "./compare/position-list";
import { ScanPeriod } from "./control/scan-period";
import { ScanWarnings } from "./control/scan-warnings";
import { Card } from "./core/card";
import { LatestTickets } from "./core/latest-tickets";
import { Interrupts } from "./events/interrupts";
import { ScanCache } from "./events/scan-cache";
import { Captures } from "./io/capture";
import { GpioOutputs } from "./io/gpio-outputs";
import { MotionnetRings } from "./io/motionnet-ring";
import { NamedSignals } from "./io/named-signals";
import { Presses } from "./jog/presses";
import { ChunkQueues, type ProgramLoader } from "./path/program-loader";

/** A card with all of its features. */
export class MotionCard extends Card {
  readonly motionnet = new MotionnetRings(this);
  // In scan order. Each scan polls the axes, then these, then the subscriptions, and last steps the jobs.
  readonly scanPeriod = this.add(new ScanPeriod(this.clock));
  readonly interrupts = this.add(new Interrupts(this));
  readonly scanCache = this.add(new ScanCache(this));
  readonly named = this.add(new NamedSignals(this, this.motionnet));
  readonly comparators = this.add(new Comparators(this));
  readonly captures = this.add(new Captures(this));
  readonly gpio = this.add(new GpioOutputs(this));
  readonly chunkQueues = this.add(new ChunkQueues());
  readonly scanWarnings: ScanWarnings = this.add(new ScanWarnings(this));

  // These need no scan.
  readonly presses = new Presses();
  incomingPositions: PositionList | undefined;
  /** Like a stop, a pause applies to every path whose message came before it: running, queued or loading. */
  readonly pauses = new LatestTickets<Axis>();
  /** Path checks run one at a time. Each uses part of every scan, so many at once would starve a running path. */
  readonly pathChecks: ProgramLoader[] = [];
}
