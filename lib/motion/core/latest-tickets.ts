/** The ticket of the last stop or pause of each axis or output. It also applies to earlier messages that come late. */
export class LatestTickets<Key> {
  private readonly tickets = new Map<Key, number>();

  /** The highest ticket of these keys, or -Infinity. */
  of(keys: readonly Key[]): number {
    return Math.max(...keys.map((key) => this.tickets.get(key) ?? -Infinity));
  }

  note(keys: readonly Key[], ticket: number): void {
    for (const key of keys) this.tickets.set(key, Math.max(ticket, this.of([key])));
  }

  /** A later ticket stays. */
  clearUpTo(keys: readonly Key[], ticket: number): void {
    for (const key of keys) if (ticket >= this.of([key])) this.tickets.delete(key);
  }
}
