// Drilling cycles, move for move as LinuxCNC runs them. Heights are in the program's own numbers.
import { phrase } from "../contract/phrase";
import type { Point } from "../contract/program";
import { AXES, type Block } from "./block";
import { refuse } from "./checks";
import { CYCLES, type CycleTraits } from "./codes";
import type { Coordinates } from "./coordinates";

/** Holes times pecks. The limit for a line bounds the work between two chunks. */
export const MAX_PLUNGES_PER_LINE = 10_000;
export const MAX_PLUNGES = 1_000_000;
/** How far above its last depth a peck starts, in millimetres. */
const PECK_CLEARANCE = 0.254;

export interface CycleOutput {
  move(block: Block, to: Point, rapid: boolean): void;
  dwell(block: Block, seconds: number): void;
}

/** The words that hold for the following holes, as they were written. */
interface CycleWords {
  code: number;
  depth: number;
  retract: number;
  peck: number;
  dwell: number;
}

/** An unbroken run of cycles. */
interface Series extends CycleWords {
  axis: number;
  scale: number;
  /** Where the drill stood before the first hole. G98 returns there. */
  initialHeight: number;
}

export class DrillingCycles {
  /** G98, as against G99. */
  returnsToInitial = false;
  private series: Series | undefined;
  private plunges = 0;

  constructor(
    private readonly coordinates: Coordinates,
    private readonly output: CycleOutput,
  ) {}

  cancel(): void {
    this.series = undefined;
  }

  /** `axis` is the one that drills. */
  run(block: Block, code: number, axis: number): void {
    const { coordinates, output } = this;
    const { relative, scale } = coordinates;
    coordinates.moveAxis(block, axis);
    const present = coordinates.programPosition(axis);
    // The numbers of other units, or of another axis, would drill to a wrong depth.
    const earlier = this.series?.axis === axis && this.series.scale === scale ? this.series : undefined;
    const words = this.wordsOf(block, code, axis, earlier?.code === code ? earlier : undefined);
    const initialHeight = earlier?.initialHeight ?? present;
    this.series = { ...words, axis, scale, initialHeight };

    const retract = relative ? initialHeight + words.retract : words.retract;
    const bottom = relative ? retract + words.depth : words.depth;
    if (retract < bottom) refuse(block, phrase("gcode.retractBelowDepth", { axis: String(AXES[axis]) }));
    const holes = block.words.L ?? 1;
    this.count(block, holes * (words.peck > 0 ? Math.ceil((retract - bottom) / words.peck) || 1 : 1));

    const goTo = (height: number, rapid: boolean, over = coordinates.position): void =>
      output.move(block, over.with(axis, height * scale + coordinates.programZero(axis)), rapid);
    const startsLow = initialHeight < retract;
    if (startsLow) goTo(retract, true);
    const clear = this.returnsToInitial && !startsLow ? initialHeight : retract;
    for (let hole = 0; hole < holes; hole++) {
      const staysHigh = hole === 0 && !startsLow && !(present <= retract + 1e-9);
      goTo(staysHigh ? present : clear, true, coordinates.target(block));
      goTo(retract, true);
      this.drill(block, words, { retract, bottom, clear }, goTo);
    }
  }

  private drill(
    block: Block,
    { code, peck, dwell }: CycleWords,
    { retract, bottom, clear }: Record<"retract" | "bottom" | "clear", number>,
    goTo: (height: number, rapid: boolean) => void,
  ): void {
    const { pecks, dwells, feedsOut } = CYCLES.get(code) as CycleTraits;
    for (let depth = retract - peck; pecks && depth > bottom; depth -= peck) {
      goTo(depth, false);
      if (pecks === "clearing") goTo(retract, true);
      goTo(depth + PECK_CLEARANCE / this.coordinates.scale, true);
    }
    goTo(bottom, false);
    if (dwells) this.output.dwell(block, dwell);
    if (feedsOut) goTo(feedsOut === "toRetract" ? retract : clear, false);
    goTo(clear, true);
  }

  private wordsOf(block: Block, code: number, axis: number, earlier: CycleWords | undefined): CycleWords {
    const { pecks, dwells } = CYCLES.get(code) as CycleTraits;
    const { words } = block;
    const letter = AXES[axis] ?? "Z";
    const missing = (key: `gcode.cycleWithout${"Depth" | "R" | "Q" | "P"}`): never =>
      refuse(block, phrase(key, { code, letter }));
    if (words.A !== undefined) refuse(block, phrase("gcode.cycleWithA", { code }));
    const depth = words[letter] ?? earlier?.depth ?? missing("gcode.cycleWithoutDepth");
    const retract = words.R ?? earlier?.retract ?? missing("gcode.cycleWithoutR");
    const peck = pecks ? (words.Q ?? earlier?.peck ?? 0) : 0;
    if (pecks && peck <= 0) missing("gcode.cycleWithoutQ");
    const dwell = dwells ? (words.P ?? earlier?.dwell ?? missing("gcode.cycleWithoutP")) : 0;
    return { code, depth, retract, peck, dwell };
  }

  private count(block: Block, plunges: number): void {
    this.plunges += plunges;
    if (plunges > MAX_PLUNGES_PER_LINE || this.plunges > MAX_PLUNGES) {
      refuse(block, phrase("gcode.tooManyPlunges", { line: MAX_PLUNGES_PER_LINE, program: MAX_PLUNGES }));
    }
  }
}
