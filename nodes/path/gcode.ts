import { inWords, phrase } from "../../lib/contract/phrase";
import { WORK_OFFSETS, type Coordinates, type Step } from "../../lib/contract/program";
import type { LoadNotice } from "../../lib/contract/requests/path";
import { GcodeError, GcodeReader, scanAxes, type GcodeOptions } from "../../lib/gcode";
import { offsetOf, type Offsets } from "../../lib/store/offsets";
import type { MachineOffsets } from "../shared/offsets";
import { toCoordinateList } from "./coordinates";
import { ProgramError, type ProgramSource } from "./source";

interface GcodeSettings {
  origin?: Coordinates;
  home?: Coordinates;
  toolLengths?: Record<number, number>;
  blockDelete?: boolean;
  sWords?: "at-rest" | "moving";
  startLine?: number;
  safeHeight?: number;
}

const Z = 2;

function* withProgramErrors<Item>(read: () => Iterable<Item>): Generator<Item, void> {
  try {
    yield* read();
  } catch (error) {
    throw error instanceof GcodeError ? new ProgramError(error.line, error.text) : error;
  }
}

/** The stored values are in the axes' units, and a program's in millimetres. */
function inMillimetres(
  offsets: Offsets,
  { names, factors }: LoadNotice,
): Pick<GcodeOptions, "workOffsets" | "toolLengths"> {
  const convert = (value: number | undefined, coord: number): number | undefined =>
    value === undefined ? undefined : value / (factors[coord] ?? 1);
  const lengths = Object.entries(offsets.toolLengths).map(([tool, length]) => [tool, convert(length, Z)]);
  return {
    workOffsets: WORK_OFFSETS.map(
      (system) =>
        offsets.workOffsets[system] &&
        names.map((name, coord) => convert(offsetOf(offsets, system, name ?? ""), coord)),
    ),
    toolLengths: Object.fromEntries(lengths) as Record<number, number>,
  };
}

/** The stored offsets are read once, when the program's turn comes. */
export function gcodeSource(
  program: unknown,
  settings: GcodeSettings,
  offsets: MachineOffsets,
  cycle?: string,
): ProgramSource {
  if (Array.isArray(program)) {
    throw new ProgramError(0, phrase("nodes.gcodeIsList"));
  }
  const text = program as string | Uint8Array;
  const { origin, home, toolLengths, blockDelete, startLine, safeHeight } = settings;
  let reader: GcodeReader | undefined;
  function read(notice: LoadNotice): Iterable<Step[]> {
    const { start, names } = notice;
    const stored = inMillimetres(offsets.current(cycle), notice);
    return (reader = new GcodeReader(text, {
      start,
      workOffsets: stored.workOffsets,
      origin: toCoordinateList("origin", origin, names),
      home: toCoordinateList("home", home, names),
      toolLengths: { ...stored.toolLengths, ...toolLengths },
      blockDelete,
      startLine,
      movingS: settings.sWords === "moving",
      safeHeight: safeHeight ?? notice.safeHeight,
    }));
  }
  return {
    findAxes: (coords, quick) => withProgramErrors(() => scanAxes(text, coords, { blockDelete, quick })),
    ready: () => offsets.writing,
    chunks: (notice) => withProgramErrors(() => read(notice)),
    warnings: () => (reader?.warnings ?? []).map(({ line, text }) => ({ line, message: inWords(text) })),
  };
}
