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

/** The counter that one channel compares with. Counts are the axis's, and go on through the turns of a ring. */
export class CompareEncoder {
  /** The library's number for the counter is either the channel or the axis. Both are kept right. */
  readonly numbers: readonly number[];
  /** The counter is never reversed, so with a reversed encoder it counts the other way. */
  readonly sign: number;
  private readonly feedback: WatchedCounter;
  private readonly window: number;
  /** The counter may be this many pulses from the axis. */
  slack: number;
  /** Whole turns of a ring that the counter is ahead, where it was loaded for another channel. */
  private turns = 0;
  private wasAstray = false;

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
    this.slack = this.window = Math.max(1, axis.scale.pulses(inPositionWindow));
  }

  /** Where the axis is now. */
  read(): number {
    return this.feedback.read();
  }

  /** What the counter shows at a count. */
  shown(count: number): number {
    return this.sign * (count + this.turns) || 0;
  }

  /** `partner` is that of another channel on this axis. Loading its counter on the move would lose counts. */
  load(partner?: CompareEncoder): void {
    const { turnLength: ring } = this.axis.scale;
    if (partner && ring !== undefined)
      this.turns = Math.round((partner.read() + partner.turns - this.read()) / ring) * ring;
    this.slack = Math.max(this.slack, partner?.slack ?? 0);
    for (const number of this.numbers) {
      const isShared = partner?.numbers.includes(number) && this.distanceOf(number) <= this.slack;
      if (!isShared) this.loadCounter(number);
    }
  }

  /** Throws if the counter does not follow the axis. */
  check(): void {
    const { axis, numbers } = this;
    // A late scan may have lost a whole turn of a ring, which the counter has not.
    const distances = numbers.map((number) => Math.abs(axis.scale.between(0, this.distanceOf(number))));
    const distance = Math.min(...distances);
    // Taking up backlash may move the feedback counter by the play.
    const play = axis.scale.pulses(axis.settings.backlash);
    if (distance > play / 2 && distance <= play + this.slack && play > 0) return this.load();
    // A reversal between the readings can mislead once.
    const wasAstray = this.wasAstray;
    this.wasAstray = distance > this.slack;
    if (!wasAstray || !this.wasAstray) return;
    const text = phrase("compare.counterDiffers", { distance: axis.scale.text(axis.scale.units(distance)) });
    throw axis.error("POSITION_MISSED", text);
  }

  /** A moving axis goes on between the reading and the load, and further if this process is held up there. */
  private loadCounter(number: number): void {
    const { library, settings } = this.card;
    let travel = Infinity;
    for (let attempt = 0; attempt < LOAD_ATTEMPTS && travel > this.window; attempt++) {
      const count = this.read();
      library.set_auto_compare_encoder(settings.cardNo, number, this.shown(count));
      travel = Math.abs(this.read() - count);
    }
    this.slack = Math.max(this.slack, this.window + travel);
  }

  /** How far a counter is from the way that the axis went while it was read, in pulses. */
  private distanceOf(number: number): number {
    const { library, settings } = this.card;
    const before = this.read();
    const count = this.sign * library.get_auto_compare_encoder(settings.cardNo, number) - this.turns;
    const after = this.read();
    return Math.max(0, Math.min(before, after) - count, count - Math.max(before, after));
  }
}
