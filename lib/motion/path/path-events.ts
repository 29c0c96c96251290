// What a path does besides moving, and where on the path it does so.
import { codeOfOutput, type CodeStep, type DwellStep, type OutputStep } from "../../contract/program";
import type { OutputMap, SwitchStep } from "./output-map";

/** `offset` is the way along the segment with this index. */
export interface Place {
  readonly index: number;
  readonly offset: number;
}

export interface PathEvent extends Place {
  readonly step: DwellStep | CodeStep | SwitchStep;
}

export function hasReached({ index, offset }: Place, event: Place): boolean {
  return index > event.index || (index === event.index && offset >= event.offset);
}

export function needsRest(step: PathEvent["step"]): boolean {
  return step.kind === "dwell" || (step.kind === "code" && !step.moving);
}

/** The path as far as it is planned. */
export interface PathSoFar {
  end(): Place;
  /** Makes the path come to rest at its end. */
  stop(): void;
}

export class PathEvents {
  /** In the order of their places. */
  readonly list: PathEvent[] = [];
  /** The time of the dwells in ms, and the number of events that need a rest. */
  dwellTime = 0;
  rests = 0;
  /** These belong to the start of the next move. */
  private readonly waitingCodes: CodeStep[] = [];
  private waitingSwitches: SwitchStep[] = [];

  constructor(
    private readonly outputs: OutputMap,
    private readonly path: PathSoFar,
  ) {}

  get waitsForMove(): boolean {
    return this.waitingCodes.length + this.waitingSwitches.length > 0;
  }

  add(step: DwellStep | CodeStep | OutputStep): void {
    if (step.kind === "output") {
      const mapped = this.outputs.switchOf(step);
      if (mapped && step.withNextMove) this.waitingSwitches.push(mapped);
      else this.addHere(mapped ?? codeOfOutput(step));
    } else if (step.kind === "dwell") this.addHere(step);
    else if (step.moving) this.waitingCodes.push(step);
    else for (const part of this.outputs.withSwitches(step)) this.addHere(part);
  }

  /** A move begins at this place. At a segment's very start, its events wait for the first pulse. */
  moveBegins({ index, offset }: Place): void {
    for (const step of this.takeWaiting())
      this.list.push({ index, offset: offset || Number.MIN_VALUE, step });
  }

  /** For a move that has no pulse. */
  moveIsSkipped(): void {
    for (const step of this.takeWaiting()) this.addHere(step);
  }

  /** With no move to wait for, an output does not go on. All else still happens. */
  finish(): void {
    this.waitingSwitches = this.waitingSwitches.filter(({ value }) => !value);
    this.moveIsSkipped();
  }

  private addHere(step: PathEvent["step"]): void {
    if (needsRest(step)) {
      // The flow must get its codes in their order, and an S word may be meant for this rest.
      for (const code of this.waitingCodes.splice(0)) this.addHere(code);
      this.path.stop();
      this.rests++;
    }
    if (step.kind === "dwell") this.dwellTime += step.duration;
    const { index, offset } = this.path.end();
    this.list.push({ index, offset, step });
  }

  private takeWaiting(): PathEvent["step"][] {
    return [...this.waitingCodes.splice(0), ...this.waitingSwitches.splice(0)];
  }
}
