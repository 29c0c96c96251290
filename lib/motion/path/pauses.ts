import type { Sender } from "../../contract/outcome";
import type { Axis } from "../axis/axis";

/** Like a stop, a pause applies to every path whose message came before it: running, queued or loading. */
export class Pauses {
  private readonly tickets = new Map<Axis, number>();

  pause(axes: readonly Axis[], { ticket }: Sender): void {
    for (const axis of axes) this.tickets.set(axis, Math.max(ticket, this.tickets.get(axis) ?? ticket));
  }

  /** A resume has no effect on a pause that was sent after it. */
  resume(axes: readonly Axis[], { ticket }: Sender): void {
    for (const axis of axes) if (ticket >= (this.tickets.get(axis) ?? ticket)) this.tickets.delete(axis);
  }

  holds(axes: readonly Axis[], { ticket }: Sender): boolean {
    return axes.some((axis) => ticket <= (this.tickets.get(axis) ?? -Infinity));
  }
}
