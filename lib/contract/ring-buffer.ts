/** Keeps the newest items, and forgets the oldest. */
export class RingBuffer<Item> {
  /** How many items were ever added. */
  count = 0;
  private readonly slots: Item[] = [];

  constructor(private readonly size: number) {}

  add(item: Item): void {
    this.slots[this.count++ % this.size] = item;
  }

  /** The stored items, oldest first. The first `skipped` items that were ever added are left out. */
  items(skipped = 0): Item[] {
    const first = Math.max(skipped, this.count - this.size, 0);
    const length = Math.max(this.count - first, 0);
    return Array.from({ length }, (_, index) => this.slots[(first + index) % this.size] as Item);
  }
}
