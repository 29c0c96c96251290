import { phrase } from "../contract/phrase";
import type { CodeStep, MoveStep, OutputStep, Point, Step } from "../contract/program";
import { arcByCenter, arcByRadius, type Chord, type Pair } from "./arc";
import { ARC_LETTERS, type Block } from "./block";
import { checkWords, motionOf, namesAxis, refuse, switchesOutput } from "./checks";
import { Coordinates, type MachineSetup } from "./coordinates";

/** G18 is Z then X, so that each plane turns counter-clockwise seen from its third axis. */
export function axesOfPlane(plane: number): [0 | 1 | 2, 0 | 1 | 2, 0 | 1 | 2] {
  return plane === 17 ? [0, 1, 2] : plane === 18 ? [2, 0, 1] : [1, 2, 0];
}

export interface InterpreterOptions extends MachineSetup {
  /** Marks the step of an S word as `moving`, unless its line has an M or T word for the flow. */
  movingS?: boolean;
}

/** Keeps a program's modes, and turns each block into steps in RS274/NGC's order of execution. */
export class Interpreter {
  readonly coordinates: Coordinates;
  /** Set by M2 and M30. */
  ended = false;
  private motion: number | undefined;
  private plane = 17;
  private absoluteCenters = false;
  private tolerance: number | undefined;
  /** The feed in program units a second, and the millimetres in that unit. A later G20 must not change the speed. */
  private feed = 0;
  private feedScale = 1;
  private selectedTool: number | undefined;
  private loadedTool: number | undefined;

  constructor(
    private readonly machine: InterpreterOptions,
    private readonly emit: (step: Step) => void,
  ) {
    this.coordinates = new Coordinates(machine);
  }

  run(block: Block): void {
    const { codes, line } = block;
    const motion = motionOf(block, this.motion);
    checkWords(block, motion);
    const isOutput = switchesOutput(block, motion);
    this.sendCodes(block, isOutput ? undefined : codes.custom);
    if (isOutput) this.switchOutput(block);
    this.setModes(block);
    if (codes.nonModal !== undefined) this.runNonModal(block);
    if (motion === 0 || motion === 1) this.straight(block, this.coordinates.target(block), motion === 0);
    else if (motion !== undefined) this.arc(block, motion === 2 ? "cw" : "ccw");
    if (codes.stop !== undefined) {
      this.ended = codes.stop === 2 || codes.stop === 30;
      this.emit({ kind: "code", line, m: codes.stop, waiting: !this.ended });
    }
  }

  /** The codes that come before a line's move. Each carries the line's S and T. */
  private sendCodes({ words, codes, line }: Block, custom: number | undefined): void {
    const anyM = codes.toolChange ?? codes.spindle ?? codes.coolant ?? custom;
    if ((anyM ?? words.S ?? words.T) === undefined) return;
    this.selectedTool = words.T ?? this.selectedTool;
    if (codes.toolChange) this.loadedTool = this.selectedTool;
    const mCodes = [codes.toolChange, codes.spindle, codes.coolant, custom].filter((m) => m !== undefined);
    for (const m of mCodes.length > 0 ? mCodes : [undefined]) {
      const step: CodeStep = { kind: "code", line, waiting: m === 6 };
      const tool = m === 6 ? this.selectedTool : words.T;
      if (m !== undefined) step.m = m;
      if (words.S !== undefined) step.s = words.S;
      if (tool !== undefined) step.t = tool;
      else if (m === undefined && this.machine.movingS) step.moving = true;
      this.emit(step);
    }
  }

  private switchOutput({ words, codes: { custom }, line }: Block): void {
    const step: OutputStep = {
      kind: "output",
      line,
      output: words.P ?? 0,
      value: custom === 62 || custom === 64,
    };
    if (custom === 62 || custom === 63) step.withNextMove = true;
    this.emit(step);
  }

  private setModes(block: Block): void {
    const { words, codes } = block;
    const { coordinates } = this;
    // Units come first, so that "G21 F600" can never mean 600 inches a minute.
    const units = codes.units ?? codes.otherUnits;
    if (units) coordinates.inches = units === 20 || units === 70;
    if (codes.feedMode) this.feed = 0;
    if (words.F !== undefined) {
      this.feed = words.F / 60;
      this.feedScale = coordinates.scale;
    }
    if (codes.cancelCycle) this.motion = undefined;
    this.motion = codes.motion ?? this.motion;
    this.plane = codes.plane ?? this.plane;
    if (codes.distance) coordinates.relative = codes.distance === 91;
    if (codes.centers) this.absoluteCenters = codes.centers === 90.1;
    if (codes.toolLength) coordinates.toolLength = codes.toolLength === 43 ? this.toolLength(block) : 0;
    if (codes.pathControl === 64) this.tolerance = words.P ? words.P * coordinates.scale : undefined;
    else if (codes.pathControl) this.tolerance = 0;
  }

  private toolLength(block: Block): number {
    const tool = block.words.H ?? this.loadedTool ?? refuse(block, phrase("gcode.noTool"));
    if (tool === 0) return 0;
    return this.machine.toolLengths?.[tool] ?? refuse(block, phrase("gcode.noToolLength", { tool }));
  }

  private runNonModal(block: Block): void {
    const { coordinates } = this;
    const code = block.codes.nonModal;
    if (code === 4) {
      const seconds = block.words.P ?? refuse(block, phrase("gcode.noDwellTime"));
      this.emit({ kind: "dwell", line: block.line, duration: seconds * 1000 });
    } else if (code === 28) {
      // The way point is there to clear an obstacle, so its corner is never cut.
      this.straight(block, coordinates.target(block), true, 0);
      const { relative } = coordinates;
      // The home position is absolute in G91 too.
      coordinates.relative = false;
      this.straight(block, coordinates.home(block, !namesAxis(block)), true);
      coordinates.relative = relative;
    } else if (code === 92) {
      if (!namesAxis(block)) refuse(block, phrase("gcode.g92WithoutAxis"));
      coordinates.setG92Offset(block);
    } else if (code === 92.1) {
      coordinates.clearG92Offset();
    }
  }

  private feedOf(block: Block): number {
    return this.feed || refuse(block, phrase("gcode.noFeed", { code: String(this.motion) }));
  }

  private straight(block: Block, to: Point, rapid: boolean, tolerance?: number): void {
    const isLinear = this.coordinates.movesLinearAxis(to);
    const feed = rapid ? "rapid" : this.feedOf(block) * (isLinear ? this.feedScale : 1);
    if (isLinear || this.coordinates.movesRotaryAxis(to))
      this.move({ kind: "line", line: block.line, to, feed }, tolerance);
  }

  private arc(block: Block, direction: Chord["direction"]): void {
    const { coordinates, plane } = this;
    const { words, line } = block;
    const { position, scale, inches } = coordinates;
    const [u, v, normal] = axesOfPlane(plane);
    const feed = this.feedOf(block) * this.feedScale;
    coordinates.useAxis(block, u);
    coordinates.useAxis(block, v);
    const to = coordinates.target(block);
    const from: Pair = [position[u] ?? 0, position[v] ?? 0];
    const chord: Chord = { line, from, to: [to[u] ?? 0, to[v] ?? 0], direction, inches };

    const [first, second, outOfPlane] = [ARC_LETTERS[u], ARC_LETTERS[v], ARC_LETTERS[normal]];
    const value = words[outOfPlane];
    if (value !== undefined) {
      refuse(block, phrase("gcode.centerOutsidePlane", { letter: outOfPlane, value, plane, first, second }));
    }
    const [centerU, centerV] = [words[first], words[second]];
    if (((centerU ?? centerV) === undefined) === (words.R === undefined)) {
      refuse(block, phrase("gcode.centerOrRadius", { code: String(this.motion), first, second }));
    }
    if (this.absoluteCenters && words.R === undefined && (centerU === undefined || centerV === undefined)) {
      refuse(block, phrase("gcode.centerIncomplete", { first, second }));
    }
    const base: Pair = this.absoluteCenters ? [coordinates.programZero(u), coordinates.programZero(v)] : from;
    const shape =
      words.R === undefined
        ? arcByCenter(chord, [base[0] + (centerU ?? 0) * scale, base[1] + (centerV ?? 0) * scale])
        : arcByRadius(chord, words.R * scale);
    const { center, angle } = shape;
    const turns = shape.turns + (words.P ?? 1) - 1;
    this.move({ kind: "arc", line, to, feed, plane: [u, v], center, direction, angle, turns });
  }

  private move(step: MoveStep, tolerance = this.tolerance): void {
    if (tolerance !== undefined) step.tolerance = tolerance;
    if (this.coordinates.relative) step.relative = true;
    // A copy, since the caller owns a step and may convert it in place.
    this.coordinates.position = step.to.slice();
    this.emit(step);
  }
}
