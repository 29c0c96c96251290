// Starts a program from a later line. The lines before it are read for their modes, and their steps are dropped.
import { phrase } from "../contract/phrase";
import type { CodeStep, DwellStep, MoveStep, OutputStep, Point, Step } from "../contract/program";
import { AXES } from "./block";
import { Z, type AxisValues } from "./coordinates";
import { GcodeError } from "./error";
import type { Interpreter } from "./interpreter";

export interface LateStartOptions {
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
    else if (m === 3 || m === 4) [this.spindle, this.spindleIsNew, this.runUp] = [m, true, undefined];
    else if (m === 5) this.spindle = undefined;
    else if (m === 7 || m === 8) this.coolants.add(m);
    else if (m === 9) this.coolants.clear();
  }
}

export class LateStart {
  readonly line: number;
  private reached = false;
  private readonly switches = new Switches();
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

  /** Gives those of the steps that run. */
  filter(steps: Step[]): Step[] {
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

  /**
   * Up, the tool, across, the spindle and the coolant, down, the outputs. In this order a laser burns no
   * line on its way, a cutter turns before it touches the work, and a valve opens only in its place.
   */
  approach(): Step[] {
    const { line, switches, interpreter } = this;
    const { coordinates } = interpreter;
    this.reached = true;
    coordinates.endSkipping();
    const end = coordinates.position;
    requireKnown(end, line);
    let at = end.map((_, axis) => this.options.start[axis] ?? 0);
    const height = this.crossingHeight(at[Z] ?? 0, end[Z] ?? 0);
    const lifted = (point: Point): Point => point.map((value, axis) => (axis === Z ? height : value));
    const moveTo = (to: Point, feed: number | "rapid"): Step[] => {
      if (to.every((value, axis) => value === at[axis])) return [];
      at = to;
      return [{ kind: "line", line, to: to.slice(), feed, tolerance: 0 }];
    };
    // A program that has had no feed came here with rapid moves.
    const feed = interpreter.linearFeed || this.lastFeed;
    return [
      ...moveTo(lifted(at), "rapid"),
      ...switches.toolSteps(line),
      ...moveTo(lifted(end), "rapid"),
      ...switches.spindleSteps(line),
      ...moveTo(end, feed ? Math.min(feed, this.plungeFeed) : "rapid"),
      ...switches.outputSteps(line),
    ];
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
