/**
 * The pulses that the card has given, of a known total. Its register holds either those or the pulses that are
 * left, and nobody knows which. So the first reading decides: make this as soon as the pulses may begin.
 */
export class PulseCount {
  /** Undefined if half of the pulses may have gone by the first reading. */
  private readonly countsDown: boolean | undefined;

  /** `mostSoFar` gives the most pulses that can have gone out until now. */
  constructor(
    private readonly total: number,
    private readonly read: () => number,
    mostSoFar: () => number,
  ) {
    const reading = read();
    const most = mostSoFar();
    const [fitsUp, fitsDown] = [reading <= most, total - reading <= most];
    this.countsDown = fitsUp === fitsDown ? undefined : fitsDown;
  }

  given(): number {
    const reading = this.read();
    const rest = this.total - reading;
    return (this.countsDown ?? rest > reading) ? rest : reading;
  }
}
