import { Fault } from "../axis/faults";
import type { CardMove } from "./card-move";
import { modulo } from "../modulo";
import { dot, offset, polar, TURN } from "./curve";
import type { Arc } from "./curve";
import type { Point } from "./program";

/** How far from its circle the card's pulses may lie. */
const SLACK_PULSES = 3;
/** One odd reading is no proof. */
const STRIKES = 2;

/** A reading of the command counters. */
export interface Sighting {
  readonly pulses: Point;
  readonly time: number;
  /** The counters are read one after the other. They moved by at most this much meanwhile. */
  readonly blur: number;
}

/** Follows one move of the card by the counters: how far it has come, and whether an arc keeps its course. */
export class Follower {
  /** From 0 to 1. It never falls. */
  fraction = 0;
  private strikes = 0;

  constructor(
    readonly move: CardMove,
    /** The distance along the path at its start. */
    readonly begins: number,
    private seenAt: number,
  ) {}

  see(sighting: Sighting): void {
    const { from, to, arc } = this.move.shape;
    const way = offset(from, to);
    const fraction = arc
      ? this.alongArc(arc, sighting)
      : dot(offset(from, sighting.pulses), way) / dot(way, way);
    if (fraction !== undefined) {
      this.fraction = Math.min(1, Math.max(this.fraction, fraction));
      this.seenAt = sighting.time;
      this.strikes = 0;
    } else if (++this.strikes >= STRIKES) {
      const [place] = this.move.places;
      if (!place) return;
      const { name, arcReversed } = place.axis.card.settings;
      const sentence =
        "an arc left its course. If it turned the wrong way, " +
        `turn arcReversed ${arcReversed ? "off" : "on"} in card "${name}". Then reset the axis.`;
      throw new Fault(place.axis, "PATH_ERROR", sentence, "immediate");
    }
  }

  /** Undefined where the reading is off the arc, behind the last one, or further on than it can have come. */
  private alongArc(arc: Arc, { pulses, time, blur }: Sighting): number | undefined {
    const pulsesAMs = this.move.rate / 1000;
    const slack = SLACK_PULSES + Math.abs(arc.growth) + blur;
    if (slack > arc.radius) return this.fraction;
    const { angle, radius } = polar(arc, pulses);
    const [whole, behind] = [Math.abs(arc.sweep), slack / arc.radius];
    const before = this.fraction * whole;
    const gained = modulo(Math.sign(arc.sweep) * (angle - arc.startAngle) - before + behind, TURN) - behind;
    const possible = Math.max(Math.PI, (2 * pulsesAMs * (time - this.seenAt)) / arc.radius);
    const onCourse =
      Math.abs(radius - arc.radius) <= slack && gained <= possible && before + gained <= whole + behind;
    return onCourse ? (before + gained) / whole : undefined;
  }
}
