// Speed over time, in closed form. Speeds are pulses a second, and times are seconds.

/** The speeds of a call. */
export interface Speeds {
  readonly start: number;
  readonly max: number;
  /** Pulses a second squared, as a mean over the ramp. Infinity leaves the ramp out. */
  readonly accel: number;
  readonly decel: number;
  readonly sCurve: boolean;
}

/** A ramp, or a stretch at one speed. */
export interface Phase {
  readonly from: number;
  readonly to: number;
  readonly duration: number;
  readonly sCurve: boolean;
}

export function rateOf(from: number, to: number, seconds: number): number {
  return seconds > 0 && from !== to ? Math.abs(to - from) / seconds : Infinity;
}

export function rampLength(from: number, to: number, rate: number): number {
  return Math.abs(to ** 2 - from ** 2) / (2 * rate);
}

export function speedIn({ from, to, duration, sCurve }: Phase, time: number): number {
  if (from === to) return from;
  const part = time / duration;
  // An S-curve is two parabolas: its acceleration rises to twice the mean, and falls again.
  const gained = !sCurve ? part : part < 0.5 ? 2 * part ** 2 : 1 - 2 * (1 - part) ** 2;
  return from + (to - from) * gained;
}

export function distanceIn({ from, to, duration, sCurve }: Phase, time: number): number {
  if (from === to) return from * time;
  const part = time / duration;
  const area = !sCurve
    ? part ** 2 / 2
    : part < 0.5
      ? (2 / 3) * part ** 3
      : part - 0.5 + (2 / 3) * (1 - part) ** 3;
  return from * time + (to - from) * duration * area;
}

/**
 * The phases that cover a distance: from the present speed to `cruise` at `rate`, and down to the start speed
 * at the end. Where that does not fit, the two ramps meet.
 */
export function planPhases(
  { start, decel, sCurve }: Speeds,
  from: number,
  cruise: number,
  rate: number,
  distance: number,
): Phase[] {
  const end = Math.min(start, cruise);
  const through = (peak: number, level: number): Phase[] =>
    [
      { from, to: peak, duration: Math.abs(peak - from) / rate, sCurve },
      { from: peak, to: peak, duration: level / peak, sCurve },
      { from: peak, to: end, duration: (peak - end) / decel, sCurve },
    ].filter(({ duration }) => duration > 0);

  if (distance <= 0) return [];
  const level = distance - rampLength(from, cruise, rate) - rampLength(cruise, end, decel);
  if (level >= 0) return through(cruise, level);

  const first = cruise >= from ? rate : -rate;
  const peak = Math.sqrt((2 * distance + from ** 2 / first + end ** 2 / decel) / (1 / first + 1 / decel));
  const meets = rate === Infinity || (peak >= Math.min(from, cruise) && peak <= Math.max(from, cruise));
  return meets ? through(peak, 0) : [{ from, to: end, duration: (2 * distance) / (from + end), sCurve }];
}
