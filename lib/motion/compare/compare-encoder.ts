// Auto compare does not watch the axis's feedback counter. It has counters of its own on the same encoder.
import { phrase } from "../../contract/phrase";
import { AXIS_PARAMETER, ENCODER_MODE } from "../../driver/values";
import type { Axis } from "../axis/axis";
import type { Card } from "../core/card";
import { WatchedCounter } from "./counter";

const LOAD_ATTEMPTS = 3;

/** An ini file may have set these, so the library is asked. */
function encoderOf({ library }: Card, { chip, settings }: Axis): { mode: number; reversed: boolean } {
  if (!library.has("get_axis_parameter"))
    return { mode: ENCODER_MODE[settings.encoderMode], reversed: settings.encoderReversed };
  return {
    mode: chip.get_axis_parameter(AXIS_PARAMETER.pls_in_mode),
    reversed: chip.get_axis_parameter(AXIS_PARAMETER.pls_in_dir) !== 0,
  };
}

/** The counter that one channel compares with. Counts are in axis pulses, and do not wrap on a rotary axis. */
export class CompareEncoder {
  /** The library numbers the counter either by channel or by axis, so both counters are loaded. */
  readonly numbers: readonly number[];
  /** The counter is never reversed, so with a reversed encoder it counts the other way. */
  readonly sign: number;
  private readonly feedback: WatchedCounter;
  private readonly window: number;
  /** The counter may be this many pulses from the axis. */
  tolerance: number;
  /** On a rotary axis, the whole turns (in pulses) that the counter is ahead, if another channel loaded it. */
  private turns = 0;
  private wasOutOfTolerance = false;

  constructor(
    private readonly card: Card,
    private readonly axis: Axis,
    channel: number,
  ) {
    const { index, feedback, inPositionWindow } = axis.settings;
    if (feedback !== "encoder") {
      throw axis.error("NOT_SUPPORTED", phrase("compare.noEncoder"));
    }
    const { mode, reversed } = encoderOf(card, axis);
    if (mode === ENCODER_MODE.x1 || mode === ENCODER_MODE.x2) {
      const text = phrase("compare.encoderMode", { mode: mode === ENCODER_MODE.x1 ? "x1" : "x2" });
      throw axis.error("NOT_SUPPORTED", text);
    }
    this.numbers = [...new Set([channel, index])];
    this.sign = reversed ? -1 : 1;
    this.feedback = new WatchedCounter(axis, "feedback");
    this.tolerance = this.window = Math.max(1, axis.scale.pulses(inPositionWindow));
  }

  /** Where the axis is now. */
  read(): number {
    return this.feedback.read();
  }

  /** The value of the card's counter at this axis count. */
  cardValue(count: number): number {
    return this.sign * (count + this.turns) || 0;
  }

  /**
   * `partner` is the encoder of another channel on this axis. Reloading its counter during a move would lose
   * counts.
   */
  load(partner?: CompareEncoder): void {
    const { turnLength } = this.axis.scale;
    if (partner && turnLength !== undefined)
      this.turns = Math.round((partner.read() + partner.turns - this.read()) / turnLength) * turnLength;
    this.tolerance = Math.max(this.tolerance, partner?.tolerance ?? 0);
    for (const number of this.numbers) {
      const isShared = partner?.numbers.includes(number) && this.distanceOf(number) <= this.tolerance;
      if (!isShared) this.loadCounter(number);
    }
  }

  /** Throws if the counter does not follow the axis. */
  check(): void {
    const { axis, numbers } = this;
    // A late scan may have missed a whole turn of a rotary axis, which the counter has counted.
    const distances = numbers.map((number) => Math.abs(axis.scale.between(0, this.distanceOf(number))));
    const distance = Math.min(...distances);
    // Taking up backlash may shift the feedback counter by the backlash.
    const backlash = axis.scale.pulses(axis.settings.backlash);
    if (distance > backlash / 2 && distance <= backlash + this.tolerance && backlash > 0) return this.load();
    // A reversal between the readings can give one false result, so it takes two in a row.
    const wasOutOfTolerance = this.wasOutOfTolerance;
    this.wasOutOfTolerance = distance > this.tolerance;
    if (!wasOutOfTolerance || !this.wasOutOfTolerance) return;
    const text = phrase("compare.counterDiffers", { distance: axis.scale.pulsesText(distance) });
    throw axis.error("POSITION_MISSED", text);
  }

  /** A moving axis travels between the read and the write, and further if this process is delayed there. */
  private loadCounter(number: number): void {
    const { library, cardNo } = this.card;
    let travel = Infinity;
    for (let attempt = 0; attempt < LOAD_ATTEMPTS && travel > this.window; attempt++) {
      const count = this.read();
      library.set_auto_compare_encoder(cardNo, number, this.cardValue(count));
      travel = Math.abs(this.read() - count);
    }
    this.tolerance = Math.max(this.tolerance, this.window + travel);
  }

  /** How far a counter is outside the range that the axis covered while it was read, in pulses. */
  private distanceOf(number: number): number {
    const { library, cardNo } = this.card;
    const before = this.read();
    const count = this.sign * library.get_auto_compare_encoder(cardNo, number) - this.turns;
    const after = this.read();
    return Math.max(0, Math.min(before, after) - count, count - Math.max(before, after));
  }
}
