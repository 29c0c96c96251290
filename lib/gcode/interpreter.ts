import { phrase, type Phrase } from "../contract/phrase";
import {
  WORK_OFFSETS,
  type CodeStep,
  type MoveStep,
  type OutputStep,
  type Point,
  type Step,
} from "../contract/program";
import { arcByCenter, arcByRadius, type Chord, type Pair } from "./arc";
import { ARC_LETTERS, NO_CODES, type Block } from "./block";
import { checkWords, motionOf, namesAxis, refuse, switchesOutput } from "./checks";
import { ORIGIN_CODES } from "./codes";
import { Coordinates, type MachineSetup } from "./coordinates";
import { DrillingCycles } from "./cycle";
import { GcodeError } from "./error";
import type { ParameterHost, StateParameter } from "./parameters";

/** Seconds. Some controllers count P in milliseconds, and their programs wait 100 or more. */
const SUSPECT_DWELL = 100;

/** G18 is Z then X, so that each plane turns counter-clockwise seen from its third axis. */
export function axesOfPlane(plane: number): [0 | 1 | 2, 0 | 1 | 2, 0 | 1 | 2] {
  return plane === 17 ? [0, 1, 2] : plane === 18 ? [2, 0, 1] : [1, 2, 0];
}

export interface InterpreterOptions extends MachineSetup {
  /** Marks the step of an S word as `moving`, unless its line has an M or T word for the flow. */
  movingS?: boolean;
}

export interface InterpreterOutput {
  step(step: Step): void;
  /** For what is allowed, but probably not meant. */
  warn(line: number, text: Phrase): void;
}

/** Keeps a program's modes, and turns each block into steps in RS274/NGC's order of execution. */
export class Interpreter implements ParameterHost {
  readonly coordinates: Coordinates;
  /** Set by M2 and M30. */
  ended = false;
  private readonly cycles: DrillingCycles;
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
    private readonly output: InterpreterOutput,
  ) {
    this.coordinates = new Coordinates(machine);
    this.cycles = new DrillingCycles(this.coordinates, {
      // A blend would cut a hole's depth short, or move across before the drill is out.
      move: (block, to, rapid) => this.straight(block, to, rapid, 0),
      dwell: (block, seconds) => this.dwell(block, seconds),
    });
  }

  /** The feed in force, in millimetres a second; 0 if there is none. */
  get linearFeed(): number {
    return this.feed * this.feedScale;
  }

  run(block: Block): void {
    const { words, codes, line } = block;
    const motion = motionOf(block, this.motion);
    checkWords(block, motion);
    if (codes !== NO_CODES || (words.S ?? words.T) !== undefined) {
      const isOutput = switchesOutput(block, motion);
      this.sendCodes(block, isOutput ? undefined : codes.custom);
      if (isOutput) this.switchOutput(block);
      this.setModes(block);
    }
    if (words.F !== undefined) {
      this.feed = words.F / 60;
      this.feedScale = this.coordinates.scale;
    }
    if (codes.nonModal !== undefined) this.runNonModal(block);
    if (motion !== undefined) this.runMotion(block, motion);
    if (codes.stop !== undefined) {
      this.ended = codes.stop === 2 || codes.stop === 30;
      this.output.step({ kind: "code", line, m: codes.stop, waiting: !this.ended });
    }
  }

  stateOf(parameter: StateParameter, line: number): number {
    const { coordinates } = this;
    if (!("axis" in parameter)) {
      const { system, inches, relative } = coordinates;
      const modes = { metric: !inches, imperial: inches, absolute: !relative, incremental: relative };
      const feed = (60 * this.linearFeed) / coordinates.scale;
      return Number({ ...modes, feed, system: system + 1, tool: this.loadedTool ?? 0 }[parameter.kind]);
    }
    const { axis } = parameter;
    const value =
      parameter.kind === "position"
        ? coordinates.programPosition(axis)
        : coordinates.readOrigin(parameter.system, axis);
    if (value === undefined || Number.isNaN(value))
      throw new GcodeError(line, phrase("gcode.startReadsPosition"));
    return value;
  }

  readUnset(name: string, line: number): void {
    this.output.warn(line, phrase("gcode.parameterIsZero", { name }));
  }

  private runMotion(block: Block, motion: number): void {
    this.motion = motion;
    if (this.coordinates.lacksOrigin && block.codes.nonModal !== 53) {
      this.output.warn(
        block.line,
        phrase("gcode.originNotSet", { name: String(WORK_OFFSETS[this.coordinates.system]) }),
      );
    }
    if (motion > 3) {
      if (!namesAxis(block)) refuse(block, phrase("gcode.cycleWithoutAxis", { code: motion }));
      return this.cycles.run(block, motion, axesOfPlane(this.plane)[2]);
    }
    this.cycles.cancel();
    if (motion > 1) this.arc(block, motion === 2 ? "cw" : "ccw");
    else this.straight(block, this.coordinates.target(block), motion === 0);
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
      this.output.step(step);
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
    this.output.step(step);
  }

  private setModes(block: Block): void {
    const { words, codes } = block;
    const { coordinates } = this;
    // Units come before the feed, so that "G21 F600" can never mean 600 inches a minute.
    const units = codes.units ?? codes.otherUnits;
    if (units) coordinates.inches = units === 20 || units === 70;
    if (codes.feedMode) this.feed = 0;
    if (codes.cancelCycle && block.motion === undefined) {
      this.motion = undefined;
      this.cycles.cancel();
    }
    if (codes.cycleReturn) this.cycles.returnsToInitial = codes.cycleReturn === 98;
    if (codes.origin) coordinates.system = ORIGIN_CODES.indexOf(codes.origin);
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
      this.dwell(block, block.words.P ?? refuse(block, phrase("gcode.noDwellTime")));
    } else if (code === 10) {
      this.setOrigin(block);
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

  private dwell({ line }: Block, seconds: number): void {
    if (seconds >= SUSPECT_DWELL) {
      this.output.warn(line, phrase("gcode.dwellInMs", { seconds, meant: seconds / 1000 }));
    }
    this.output.step({ kind: "dwell", line, duration: seconds * 1000 });
  }

  private setOrigin(block: Block): void {
    const { coordinates } = this;
    const { L, P = NaN, R } = block.words;
    if (L !== 2 && L !== 20) refuse(block, phrase("gcode.g10Form"));
    if (R) refuse(block, phrase("gcode.g10Rotation", { value: R }));
    const system = P === 0 ? coordinates.system : P - 1;
    const name = WORK_OFFSETS[system] ?? refuse(block, phrase("gcode.g10System"));
    if (!namesAxis(block)) return;
    const offset = { name, origin: coordinates.setOrigin(block, system) };
    this.output.step({ kind: "code", line: block.line, waiting: false, offset });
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
    coordinates.moveAxis(block, u);
    coordinates.moveAxis(block, v);
    const to = coordinates.target(block);
    const from: Pair = [position[u] ?? 0, position[v] ?? 0];
    const chord: Chord = { line, from, to: [to[u] ?? 0, to[v] ?? 0], direction, inches };

    const [first, second, outOfPlane] = [ARC_LETTERS[u], ARC_LETTERS[v], ARC_LETTERS[normal]];
    const value = words[outOfPlane];
    // FreeCAD writes K0 on every arc in XY.
    if (value) {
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
    this.output.step(step);
  }
}
