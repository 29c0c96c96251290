import type { Sender } from "../../contract/outcome";
import type { Axis } from "../axis/axis";

/** Like a stop, a pause holds for the paths whose messages came before it, be they running, queued or loading. */
export class Pauses {
  private readonly tickets = new Map<Axis, number>();

  pause(axes: readonly Axis[], { ticket }: Sender): void {
    for (const axis of axes) this.tickets.set(axis, Math.max(ticket, this.tickets.get(axis) ?? ticket));
  }

  /** A resume that a later pause has overtaken lifts nothing. */
  resume(axes: readonly Axis[], { ticket }: Sender): void {
    for (const axis of axes) if (ticket >= (this.tickets.get(axis) ?? ticket)) this.tickets.delete(axis);
  }

  holds(axes: readonly Axis[], { ticket }: Sender): boolean {
    return axes.some((axis) => ticket <= (this.tickets.get(axis) ?? -Infinity));
  }
}
