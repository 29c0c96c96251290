/** Keeps the newest items, and forgets the oldest. */
export class Ring<Item> {
  /** How many it has been given in all. */
  count = 0;
  private readonly slots: Item[] = [];

  constructor(private readonly size: number) {}

  add(item: Item): void {
    this.slots[this.count++ % this.size] = item;
  }

  /** Those that it still has, oldest first, without the first `skipped` that it was ever given. */
  items(skipped = 0): Item[] {
    const first = Math.max(skipped, this.count - this.size, 0);
    const length = Math.max(this.count - first, 0);
    return Array.from({ length }, (_, place) => this.slots[(first + place) % this.size] as Item);
  }
}
