/**
 * Counts the pulses that the card has sent, out of a known total. It is not known whether the card's register
 * counts up or down, so the first reading decides. Create this object as soon as the pulses may begin.
 */
export class PulseCount {
  /** Undefined if half of the pulses may have been sent before the first reading. */
  private readonly countsDown: boolean | undefined;

  /** `maxSoFar` returns the highest number of pulses that can have been sent until now. */
  constructor(
    private readonly total: number,
    private readonly read: () => number,
    maxSoFar: () => number,
  ) {
    const reading = read();
    const max = maxSoFar();
    const [fitsUp, fitsDown] = [reading <= max, total - reading <= max];
    this.countsDown = fitsUp === fitsDown ? undefined : fitsDown;
  }

  sent(): number {
    const reading = this.read();
    const rest = this.total - reading;
    return (this.countsDown ?? rest > reading) ? rest : reading;
  }
}
