// Speed over time, in closed form. Speeds are pulses a second, and times are seconds.

/** A ramp, or a stretch at one speed. */
export interface Phase {
  readonly from: number;
  readonly to: number;
  readonly duration: number;
  readonly sCurve: boolean;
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
