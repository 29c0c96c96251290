import { Comparators } from "./compare/comparators";
import { Card } from "./core/card";
import { InterruptLine } from "./events/interrupt-line";
import { Publisher } from "./events/publish";
import { Readings } from "./events/readings";
import { Captures } from "./io/capture";
import { GpioOutputs } from "./io/gpio-outputs";
import { MotionnetRings } from "./io/motionnet-ring";
import { Presses } from "./jog/presses";
import { Inboxes, type Loading } from "./path/loading";
import { Pauses } from "./path/pauses";

/** A card with all of its features. */
export class MotionCard extends Card {
  // In scan order. Each scan polls the axes, then these, then the subscriptions, and last steps the jobs.
  readonly interrupts = this.add(new InterruptLine(this));
  readonly readings = this.add(new Readings(this));
  readonly comparators = this.add(new Comparators(this));
  readonly captures = this.add(new Captures(this));
  readonly gpio = this.add(new GpioOutputs(this));
  readonly inboxes = this.add(new Inboxes());

  // These need no scan.
  readonly publisher = new Publisher();
  readonly motionnet = new MotionnetRings(this);
  readonly presses = new Presses();
  readonly pauses = new Pauses();
  /** Each path check takes a share of every scan, so many at once would starve a running path. They take turns. */
  readonly pathChecks: Loading[] = [];
}
