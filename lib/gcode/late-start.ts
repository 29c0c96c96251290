// Starts a program from a later line. The lines before it are read for their modes, and their steps are dropped.
import { phrase } from "../contract/phrase";
import type { CodeStep, DwellStep, MoveStep, OutputStep, Point, Step } from "../contract/program";
import { AXES, type Block } from "./block";
import { Z, type AxisValues } from "./coordinates";
import { GcodeError } from "./error";
import type { Interpreter } from "./interpreter";
import { scanAxes, type ScanOptions } from "./scan";
import type { Source } from "./text";

export interface LateStartOptions extends Pick<ScanOptions, "blockDelete"> {
  start: AxisValues;
  /** The first line that runs, counted from 1. */
  startLine?: number;
  /** The Z at which the approach crosses, in machine coordinates. The default is the highest Z of the skipped lines. */
  safeHeight?: number;
}

function requireKnown(point: AxisValues, line: number): void {
  const axis = AXES[point.findIndex(Number.isNaN)];
  if (axis) throw new GcodeError(line, phrase("gcode.startUnknown", { axis }));
}

/** What the skipped lines have left switched on. */
class Switches {
  private loadedTool: CodeStep | undefined;
  private selectedTool: number | undefined;
  private speed: number | undefined;
  private spindle: number | undefined;
  /** The dwell with which the program let the spindle come up to speed. */
  private runUp: DwellStep | undefined;
  private spindleIsNew = false;
  private readonly coolants = new Set<number>();
  private readonly outputs = new Map<OutputStep["output"], boolean>();
  /** M62 and M63 that still wait for a move. */
  private readonly waitingOutputs = new Map<OutputStep["output"], OutputStep>();

  note(step: Step): void {
    if (step.kind === "code") this.noteCode(step);
    else if (step.kind === "dwell") {
      if (this.spindleIsNew) this.runUp ??= step;
    } else if (step.kind === "output") {
      if (step.withNextMove) this.waitingOutputs.set(step.output, step);
      else this.outputs.set(step.output, step.value);
    } else {
      this.spindleIsNew = false;
      if (this.waitingOutputs.size === 0) return;
      for (const { output, value } of this.waitingOutputs.values()) this.outputs.set(output, value);
      this.waitingOutputs.clear();
    }
  }

  /** The start line changes the tool itself, so the tool before it is not needed and must not turn. */
  dropTool(): void {
    if (this.selectedTool === this.loadedTool?.t) this.selectedTool = undefined;
    this.loadedTool = this.spindle = undefined;
  }

  toolSteps(line: number): Step[] {
    const { loadedTool, selectedTool: t } = this;
    const steps: Step[] = [];
    if (loadedTool) steps.push({ ...loadedTool, line });
    if (t !== undefined && t !== loadedTool?.t) steps.push({ kind: "code", line, t, waiting: false });
    return steps;
  }

  spindleSteps(line: number): Step[] {
    const { spindle: m, speed: s, runUp } = this;
    const code: CodeStep = { kind: "code", line, waiting: false };
    const steps: Step[] = [...this.coolants].map((coolant) => ({ ...code, m: coolant }));
    if ((m ?? s) !== undefined) steps.unshift({ ...code, ...(m && { m }), ...(s !== undefined && { s }) });
    if (m && runUp) steps.push({ ...runUp, line });
    return steps;
  }

  outputSteps(line: number): Step[] {
    const on = [...this.outputs].filter(([, value]) => value);
    return [
      ...on.map(([output]): Step => ({ kind: "output", line, output, value: true })),
      ...[...this.waitingOutputs.values()].map((step) => ({ ...step, line })),
    ];
  }

  private noteCode({ line, m, s, t }: CodeStep): void {
    this.speed = s ?? this.speed;
    this.selectedTool = t ?? this.selectedTool;
    if (m === 6) this.loadedTool = { kind: "code", line, m, ...(t !== undefined && { t }), waiting: true };
    if (m === 3 || m === 4) {
      // An M3 that only changes the speed needs no dwell, but a start from rest does.
      if (m !== this.spindle) this.runUp = undefined;
      [this.spindle, this.spindleIsNew] = [m, true];
    } else if (m === 5 || m === 6) this.spindle = undefined;
    else if (m === 7 || m === 8) this.coolants.add(m);
    else if (m === 9) this.coolants.clear();
  }
}

export class LateStart {
  readonly line: number;
  private reached = false;
  /** False for a program that leaves Z to the operator, such as a laser's that is focused by hand. */
  private setsHeight = false;
  private readonly switches = new Switches();
  /** Set while Z stays up after the approach. `programZ` is where the program takes Z to be, or NaN. */
  private raised: { at: Point; programZ: number; approach: Step[] } | undefined;
  private toolChangeLine = 0;
  private last: Point = [];
  private highest = -Infinity;
  /** Whether a skipped move was rapid or went up. Without one, even the highest Z may lie in the work. */
  private wasClear = false;
  /** The last feed of any move, and of a move straight down. */
  private lastFeed: number | undefined;
  private plungeFeed = Infinity;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly options: LateStartOptions,
  ) {
    this.line = options.startLine ?? 1;
    interpreter.coordinates.beginSkipping();
  }

  /** Looks through the program as far as its first Z. */
  *prepare(source: Source): Generator<Step[], void> {
    const { start, blockDelete } = this.options;
    if (typeof start[Z] !== "number") return;
    const axes = new Set<number>();
    const scan = scanAxes(source, axes, { blockDelete, quick: true });
    try {
      while (!axes.has(Z) && !scan.next().done) yield [];
    } catch (error) {
      // The reader meets this error again, after the steps before it.
      if (!(error instanceof GcodeError)) throw error;
    }
    this.setsHeight = axes.has(Z);
  }

  /** Gives those of the steps that run. */
  filter(made: Step[]): Step[] {
    const steps = this.raised ? made.flatMap((step) => this.keepUp(step)) : made;
    for (const step of steps) {
      if (!this.reached) this.skip(step);
      else if ("to" in step) requireKnown(step.to, step.line);
      else if (step.kind === "code" && step.offset) requireKnown(step.offset.origin, step.line);
      if (this.reached && step.kind === "arc" && step.center.some(Number.isNaN)) {
        requireKnown(
          AXES.map((_, axis) => step.center[step.plane.indexOf(axis)]),
          step.line,
        );
      }
    }
    return this.reached ? steps : [];
  }

  requireReached(): void {
    if (!this.reached) throw new GcodeError(0, phrase("gcode.startAfterEnd", { line: this.line }));
  }

  /** The skipped lines are over. Comes before the start line is read, as that line may read the position. */
  arrive(): void {
    const { coordinates } = this.interpreter;
    this.reached = true;
    coordinates.endSkipping();
    requireKnown(coordinates.position, this.line);
  }

  /**
   * Up, the tool, across, the spindle and the coolant, down, the outputs. In this order a laser burns no
   * line on its way, a cutter turns before it touches the work, and a valve opens only in its place.
   */
  approach(first: Block): Step[] {
    const { line, switches, interpreter } = this;
    const { coordinates } = interpreter;
    if (first.codes.toolChange) {
      switches.dropTool();
      this.toolChangeLine = line;
    }
    const end = coordinates.position;
    let at = end.map((_, axis) => this.options.start[axis] ?? 0);
    const height = this.crossingHeight(at[Z] ?? 0, end[Z] ?? 0);
    // Where Z stands may be deep in the work, and so may a height that was meant for a shorter tool.
    const hasOwnHeight = (coordinates.movedIn[Z] ?? 0) >= Math.max(1, this.toolChangeLine);
    const staysUp = this.setsHeight && !hasOwnHeight && height > (end[Z] ?? 0);
    if (staysUp && !coordinates.movedIn[Z]) coordinates.position = end.with(Z, NaN);
    const lifted = (point: Point): Point => point.map((value, axis) => (axis === Z ? height : value));
    const moveTo = (to: Point, feed: number | "rapid"): Step[] => {
      if (to.every((value, axis) => value === at[axis])) return [];
      at = to;
      return [{ kind: "line", line, to: to.slice(), feed, tolerance: 0 }];
    };
    // A program that has had no feed came here with rapid moves.
    const feed = interpreter.linearFeed || this.lastFeed;
    const approach = [
      ...moveTo(lifted(at), "rapid"),
      ...switches.toolSteps(line),
      ...moveTo(lifted(end), "rapid"),
      ...switches.spindleSteps(line),
      ...(staysUp ? [] : moveTo(end, feed ? Math.min(feed, this.plungeFeed) : "rapid")),
      ...switches.outputSteps(line),
    ];
    if (staysUp) this.raised = { at, programZ: coordinates.position[Z] ?? NaN, approach: approach.slice() };
    return approach;
  }

  /** Rapid moves cross at the approach's height, until the program moves Z or begins to cut. */
  private keepUp(step: Step): Step[] {
    const { raised } = this;
    if (!raised || !("to" in step) || raised.approach.includes(step)) return [step];
    const { to, feed, line } = step;
    if (feed === "rapid" && Object.is(to[Z], raised.programZ)) {
      raised.at = to.with(Z, raised.at[Z] ?? NaN);
      return [{ ...step, to: raised.at.slice() }];
    }
    this.raised = undefined;
    if (feed === "rapid") return [step];
    if (Number.isNaN(to[Z])) throw new GcodeError(line, phrase("gcode.startWithoutZ"));
    if (Number.isNaN(raised.programZ)) return [step];
    const below = raised.at.with(Z, Math.max(raised.programZ, to[Z] ?? NaN));
    if (step.kind === "line" && to.every((value, axis) => value === below[axis])) return [step];
    return [{ kind: "line", line, to: below, feed: Math.min(feed, this.plungeFeed), tolerance: 0 }, step];
  }

  private crossingHeight(present: number, end: number): number {
    const { start, safeHeight } = this.options;
    if (typeof start[Z] !== "number" || this.last.length === 0) return present;
    if (safeHeight === undefined && this.highest > -Infinity && !this.wasClear) {
      throw new GcodeError(this.line, phrase("gcode.startWithoutHeight"));
    }
    return Math.max(present, end, safeHeight ?? this.highest);
  }

  private skip(step: Step): void {
    this.switches.note(step);
    if ("to" in step) this.noteMove(step);
    else if (step.kind === "code" && step.m === 6) this.toolChangeLine = step.line;
  }

  private noteMove({ to, feed }: MoveStep): void {
    const { last } = this;
    const [height = NaN, before = NaN] = [to[Z], last[Z]];
    if (height > this.highest) this.highest = height;
    this.wasClear ||= height > before || (feed === "rapid" && !Number.isNaN(height));
    if (feed !== "rapid") {
      this.lastFeed = feed;
      if (height < before && Object.is(to[0], last[0]) && Object.is(to[1], last[1])) this.plungeFeed = feed;
    }
    this.last = to;
  }
}
