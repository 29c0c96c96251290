import type { Clock } from "../../driver/clock";

/** Turns a level that is sampled each scan into edges. The level that it starts with is no edge. */
export class Edges<Note> {
  private candidate: { since: number; note: Note } | undefined;

  /** A new level counts once it has held for `debounce` ms. */
  constructor(
    private readonly clock: Clock,
    private readonly debounce: number,
    private level: boolean,
  ) {}

  /** At an edge, gives what `note` gave in the scan that first saw the new level. */
  sample(level: boolean, note: () => Note): Note | undefined {
    if (level === this.level) return (this.candidate = undefined);
    const now = this.clock.now();
    const candidate = (this.candidate ??= { since: now, note: note() });
    if (now - candidate.since < this.debounce) return undefined;
    this.level = level;
    this.candidate = undefined;
    return candidate.note;
  }
}
