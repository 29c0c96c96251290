import { GPIO } from "../driver/values";

interface Train {
  readonly start: number;
  readonly onUs: number;
  readonly periodUs: number;
  /** 0 runs without end. */
  readonly count: number;
}

/** One GPIO channel: an input, and an output that can run a pulse train. Times are the card's, in ms. */
export class GpioChannel {
  input = false;
  private level = false;
  private train?: Train;
  private lastCount = 0;

  constructor(private readonly countsDown: boolean) {}

  output(time: number): boolean {
    const { train } = this;
    if (!train) return this.level;
    const elapsed = elapsedUs(train, time);
    const over = train.count > 0 && elapsed >= train.count * train.periodUs;
    return !over && elapsed % train.periodUs < train.onUs;
  }

  /** The pulses that the last train has completed, or those that are left; always 0 for an endless one. */
  count(time: number): number {
    const { train } = this;
    if (!train) return this.lastCount;
    const given = Math.min(
      train.count,
      Math.floor((elapsedUs(train, time) - train.onUs) / train.periodUs) + 1,
    );
    return this.countsDown ? train.count - given : given;
  }

  /** Sets the output, which ends a train. */
  write(level: boolean, time: number): void {
    this.lastCount = this.count(time);
    this.train = undefined;
    this.level = level;
  }

  startTrain(onUs: number, offUs: number, count: number, time: number): void {
    const [on, off] = [onUs - (onUs % GPIO.stepUs), offUs - (offUs % GPIO.stepUs)];
    this.train = { start: time, onUs: on, periodUs: on + off, count };
  }

  stopTrain(time: number): void {
    if (this.train) this.write(false, time);
  }
}

function elapsedUs({ start }: Train, time: number): number {
  return Math.round((time - start) * 1000);
}
