import type { CodeStep, MoveStep, Point, Step } from "../contract/program";
import { arcByCenter, arcByRadius, type Chord, type Pair } from "./arc";
import type { Block } from "./block";
import { checkWords, motionOf, namesAxis, refuse } from "./checks";
import { Coordinates, type Machine } from "./coordinates";

const CENTER_LETTERS = ["I", "J", "K"] as const;

/** G18 is Z then X, so that each plane turns counter-clockwise seen from its third axis. */
export function placesOf(plane: number): [0 | 1 | 2, 0 | 1 | 2, 0 | 1 | 2] {
  return plane === 17 ? [0, 1, 2] : plane === 18 ? [2, 0, 1] : [1, 2, 0];
}

/** Keeps a program's modes, and turns each block into steps in RS274/NGC's order of execution. */
export class Interpreter {
  readonly coordinates: Coordinates;
  /** M2 or M30 has come. */
  ended = false;
  private motion: number | undefined;
  private plane = 17;
  private absoluteCenters = false;
  private tolerance: number | undefined;
  /** Units a second as written, and the millimetres in such a unit: a later G20 keeps the speed. */
  private feed = 0;
  private feedScale = 1;
  private selectedTool: number | undefined;
  private loadedTool: number | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly emit: (step: Step) => void,
  ) {
    this.coordinates = new Coordinates(machine);
  }

  run(block: Block): void {
    const { codes, line } = block;
    const motion = motionOf(block, this.motion);
    checkWords(block, motion);
    this.sendCodes(block);
    this.setModes(block);
    if (codes.once !== undefined) this.runOnce(block);
    if (motion === 0) this.straight(block, this.coordinates.target(block), true);
    else if (motion === 1) this.straight(block, this.coordinates.target(block), false);
    else if (motion !== undefined) this.arc(block, motion === 2 ? "cw" : "ccw");
    if (codes.stop !== undefined) {
      this.ended = codes.stop === 2 || codes.stop === 30;
      this.emit({ kind: "code", line, m: codes.stop, waiting: !this.ended });
    }
  }

  /** The codes that come before a line's move. Each carries the line's S and T. */
  private sendCodes({ words, codes, line }: Block): void {
    const anyM = codes.toolChange ?? codes.spindle ?? codes.coolant ?? codes.custom;
    if ((anyM ?? words.S ?? words.T) === undefined) return;
    this.selectedTool = words.T ?? this.selectedTool;
    if (codes.toolChange) this.loadedTool = this.selectedTool;
    const ms = [codes.toolChange, codes.spindle, codes.coolant, codes.custom].filter((m) => m !== undefined);
    for (const m of ms.length > 0 ? ms : [undefined]) {
      const step: CodeStep = { kind: "code", line, waiting: m === 6 };
      const tool = m === 6 ? this.selectedTool : words.T;
      if (m !== undefined) step.m = m;
      if (words.S !== undefined) step.s = words.S;
      if (tool !== undefined) step.t = tool;
      this.emit(step);
    }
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
    if (codes.corners === 64) this.tolerance = words.P ? words.P * coordinates.scale : undefined;
    else if (codes.corners) this.tolerance = 0;
  }

  private toolLength(block: Block): number {
    const tool =
      block.words.H ??
      this.loadedTool ??
      refuse(block, "G43 names no tool, and no M6 has loaded one. Add H and the tool's number.");
    if (tool === 0) return 0;
    return (
      this.machine.toolLengths?.[tool] ??
      refuse(
        block,
        `G43 needs the length of tool ${tool}, which is not set. Add it to the node's tool lengths; 0 is allowed.`,
      )
    );
  }

  private runOnce(block: Block): void {
    const { coordinates } = this;
    const code = block.codes.once;
    if (code === 4) {
      const seconds = block.words.P ?? refuse(block, "G4 has no time. Add P, in seconds.");
      this.emit({ kind: "dwell", line: block.line, duration: seconds * 1000 });
    } else if (code === 28) {
      // The way point is there to clear an obstacle, so its corner is never cut.
      this.straight(block, coordinates.target(block), true, 0);
      this.straight(block, coordinates.home(block, !namesAxis(block)), true);
    } else if (code === 92) {
      if (!namesAxis(block)) refuse(block, "G92 names no axis. Add the present position's new numbers.");
      coordinates.rename(block);
    } else if (code === 92.1) {
      coordinates.clearShift();
    }
  }

  private feedOf(block: Block): number {
    return (
      this.feed ||
      refuse(block, `G${this.motion} has no feed rate. Add F, above 0, here or earlier (after any G94).`)
    );
  }

  private straight(block: Block, to: Point, rapid: boolean, tolerance = this.tolerance): void {
    const travels = this.coordinates.travelsTo(to);
    const feed = rapid ? "rapid" : this.feedOf(block) * (travels ? this.feedScale : 1);
    if (travels || this.coordinates.turnsTo(to))
      this.move({ kind: "line", line: block.line, to, feed }, tolerance);
  }

  private arc(block: Block, direction: Chord["direction"]): void {
    const { coordinates } = this;
    const { words, line } = block;
    const { position, scale, inches } = coordinates;
    const [u, v, normal] = placesOf(this.plane);
    const feed = this.feedOf(block) * this.feedScale;
    coordinates.use(block, u);
    coordinates.use(block, v);
    const to = coordinates.target(block);
    const from: Pair = [position[u] ?? 0, position[v] ?? 0];
    const chord: Chord = { line, from, to: [to[u] ?? 0, to[v] ?? 0], direction, inches };

    const [first, second, stray] = [CENTER_LETTERS[u], CENTER_LETTERS[v], CENTER_LETTERS[normal]];
    if (words[stray] !== undefined) {
      refuse(
        block,
        `${stray}${words[stray]} is not in the plane of G${this.plane}. Use ${first} and ${second}, or choose another plane.`,
      );
    }
    const [centerU, centerV] = [words[first], words[second]];
    if (((centerU ?? centerV) === undefined) === (words.R === undefined)) {
      refuse(
        block,
        `G${this.motion} needs either a centre or a radius. Give ${first} and ${second}, or R alone.`,
      );
    }
    if (this.absoluteCenters && words.R === undefined && (centerU === undefined || centerV === undefined)) {
      refuse(block, `G90.1 needs both coordinates of the centre. Give ${first} and ${second}.`);
    }
    const base: Pair = this.absoluteCenters ? [coordinates.zero(u), coordinates.zero(v)] : from;
    const shape =
      words.R === undefined
        ? arcByCenter(chord, [base[0] + (centerU ?? 0) * scale, base[1] + (centerV ?? 0) * scale])
        : arcByRadius(chord, words.R * scale);
    const { center, angle } = shape;
    const turns = shape.turns + (words.P ?? 1) - 1;
    this.move(
      { kind: "arc", line, to, feed, plane: [u, v], center, direction, angle, turns },
      this.tolerance,
    );
  }

  private move(step: MoveStep, tolerance: number | undefined): void {
    if (tolerance !== undefined) step.tolerance = tolerance;
    // A copy, since the caller owns a step and may convert it in place.
    this.coordinates.position = step.to.slice();
    this.emit(step);
  }
}
