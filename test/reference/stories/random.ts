/** Repeatable choices: one seed always gives the same ones. */
export class Random {
  constructor(private state: number) {}

  /** From 0 to below 1, by the generator mulberry32. */
  private next() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  /** To a thousandth. */
  between(least: number, most: number) {
    return Math.round((least + this.next() * (most - least)) * 1000) / 1000;
  }

  chance(share = 0.5) {
    return this.next() < share;
  }

  oneOf<Value>(...values: Value[]) {
    return values[Math.floor(this.next() * values.length)];
  }

  shuffled<Value>(values: Value[]) {
    const keyed = values.map((value) => ({ value, key: this.next() }));
    return keyed.sort((one, other) => one.key - other.key).map(({ value }) => value);
  }
}
