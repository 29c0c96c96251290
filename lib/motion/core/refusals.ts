import type { Axis } from "../axis/axis";
import { LatestTickets } from "./latest-tickets";

/** Remembers the axes whose latest motion command was refused. Such an axis is not where its followers expect it. */
export class Refusals {
  private readonly refused = new LatestTickets<Axis>();
  private readonly accepted = new LatestTickets<Axis>();

  has(axis: Axis): boolean {
    const ticket = this.refused.of([axis]);
    // A command can be accepted into the queue, and refused at its turn.
    return ticket > -Infinity && ticket >= this.accepted.of([axis]);
  }

  add(axes: readonly Axis[], ticket: number): void {
    this.refused.note(axes, ticket);
  }

  /** For a command that was accepted, and for a reset. */
  clear(axes: readonly Axis[], ticket: number): void {
    this.accepted.note(axes, ticket);
  }
}
