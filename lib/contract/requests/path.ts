// Requests for interpolations and paths, and what a path reports.
import type { ErrorCode, ErrorData } from "../errors";
import type { Outcome, WhenBusy } from "../outcome";
import type { PackedSteps } from "../packed-steps";
import type { CodeStep, Shape, WorkOffsetName } from "../program";
import type { Dynamics } from "./axis";

export interface PathSettings extends Dynamics {
  /** Sets the speed in corners. */
  deviation?: number;
  /** How far a chord or a merged line may be from the programmed path. */
  tolerance?: number;
  /** What becomes of a speed at which an axis would pass its `maxSpeed`. The default is `refuse`. */
  overspeed?: "limit" | "refuse";
  /** The names of outputs, by codes such as P0 and M3. */
  outputMap?: Record<string, string>;
}

export interface PathJobRequest extends PathSettings {
  whenBusy?: WhenBusy;
}

export interface InterpolateRequest extends Shape, PathJobRequest {
  axis: string[];
}

export interface ProgramRequest extends PathJobRequest {
  /** The least time between two reports, in real milliseconds; 0 for none. */
  progressInterval?: number;
}

export interface PathOutcome extends Outcome {
  /** Only after an abort: the first line that was not finished. */
  line?: number;
}

export interface Progress {
  line: number;
  /** The fraction of the path's length that is done. */
  fraction: number;
  positions: Outcome["positions"];
}

export type PathNotice =
  | LoadNotice
  | OffsetNotice
  | { topic: "warning"; warning: PathWarning }
  /** Comes just before the error, with the first line that was not finished. */
  | { topic: "failed"; line: number }
  | { topic: "progress"; payload: Progress }
  | { topic: "code"; payload: Omit<CodeStep, "kind"> }
  | { topic: "state"; state: "running" | "paused" | "waiting"; line: number };

/** Asks the sender for its program. */
export interface LoadNotice {
  topic: "load";
  id: string;
  /** The start position, by coordinate; null where the path has no axis. */
  start: (number | null)[];
  /** The axis names, by coordinate. */
  names: (string | null)[];
  /** Each axis's units in one of the path's, by coordinate. */
  factors: number[];
  /** The `safePosition` of the path's Z, in the path's units. */
  safeHeight?: number;
}

/** The program has run as far as a G10. */
export interface OffsetNotice {
  topic: "offset";
  line: number;
  name: WorkOffsetName;
  /** In the axes' units, by axis name. */
  origin: Record<string, number>;
}

export interface Chunk extends PackedSteps {
  id: string;
  /** The path's axes, so that the chunk reaches their card. */
  axis?: string[];
  last?: boolean;
  /** Why the program ends here. Its text names the line already. */
  refusal?: ErrorData & { line: number };
}

export interface OutlinePoint {
  /** The line that leads here; 0 for the start. */
  line: number;
  /** Whether that line has no speed of its own. */
  rapid: boolean;
  positions: Record<string, number>;
}

export interface PathAxes {
  format: "segments" | "gcode";
  /** By coordinate. The default is the axes named x, y, z and a. */
  axis?: string[];
  /** The coordinates that the program uses, 0 to 3 for x, y, z and a. The other axes stay free. */
  coords?: number[];
}

/** Something that is allowed, but probably not meant. */
export interface PathWarning {
  line: number;
  message: string;
}

export interface PathReport extends Outcome {
  /** In the path's units. From G-code that is millimetres in X, Y and Z. */
  length: number;
  bounds: Record<string, { min: number; max: number }>;
  /** In ms, without waits for a resume. */
  estimatedTime: number;
  /** The first reason why the path would be refused. `line` is 0 if no single line is the cause. */
  fault: { code: ErrorCode; message: string; line: number } | null;
  outline: OutlinePoint[];
  /** The node adds those about the program's text. */
  warnings?: PathWarning[];
}
