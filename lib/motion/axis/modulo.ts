/** Unlike `%`, never negative. */
export function modulo(value: number, period: number): number {
  return ((value % period) + period) % period;
}
