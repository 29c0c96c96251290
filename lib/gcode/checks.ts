import { phrase, type Phrase } from "../contract/phrase";
import { ARC_LETTERS, NO_CODES, type Block, type WordLetter } from "./block";
import { CYCLES } from "./codes";
import { GcodeError } from "./error";

export function refuse({ line }: Block, text: Phrase): never {
  throw new GcodeError(line, text);
}

export function namesAxis({ words }: Block): boolean {
  return (words.X ?? words.Y ?? words.Z ?? words.A) !== undefined;
}

/** M62 to M65. */
function isOutputCode(code = 0): boolean {
  return code >= 62 && code <= 65;
}

/** The motion code that a line runs, if any. `mode` is the motion code in force before the line. */
export function motionOf(block: Block, mode: number | undefined): number | undefined {
  const { words, codes, motion } = block;
  // On a line with G10, G28 or G92, the axis words belong to that code.
  if (codes.nonModal === 10 || codes.nonModal === 28 || codes.nonModal === 92) {
    if (motion === undefined) return undefined;
    refuse(block, phrase("gcode.axisWordsTakenTwice", { first: motion, second: codes.nonModal }));
  }
  if (motion !== undefined) return motion;
  const modalMotion = codes.cancelCycle === undefined ? mode : undefined;
  if (!namesAxis(block)) {
    const namesCenter = (words.I ?? words.J ?? words.K) !== undefined;
    if (!namesCenter || (modalMotion !== 2 && modalMotion !== 3)) return undefined;
  }
  // Other controllers read the words as a setting (M201), a dwell time (G4) or a new position (G50).
  if (codes.custom !== undefined && !isOutputCode(codes.custom)) {
    refuse(block, phrase("gcode.unknownMWithAxis", { code: codes.custom }));
  }
  if (codes.nonModal === 4) refuse(block, phrase("gcode.dwellWithAxis"));
  if (codes.cancelScaling) refuse(block, phrase("gcode.g50WithAxis"));
  return modalMotion ?? refuse(block, phrase("gcode.noMotionCode"));
}

/** How many of a line's G codes take its P word. */
function usersOfP({ codes }: Block, motion: number | undefined): number {
  const inMotion = motion === 2 || motion === 3 || CYCLES.get(motion)?.dwells === true;
  return (
    Number(inMotion) +
    Number(codes.nonModal === 4 || codes.nonModal === 10) +
    Number(codes.pathControl === 64)
  );
}

/** Whether the line has M62 to M65, and a P word that no G code takes. */
export function switchesOutput(block: Block, motion: number | undefined): boolean {
  return isOutputCode(block.codes.custom) && block.words.P !== undefined && usersOfP(block, motion) === 0;
}

function refuseUnused(
  block: Block,
  letter: WordLetter,
  key: `gcode.unused${"ArcWord" | "R" | "H" | "L" | "P" | "Q"}`,
): void {
  const value = block.words[letter];
  if (value !== undefined) refuse(block, phrase(key, { word: `${letter}${value}` }));
}

function checkNotNegative(block: Block, letter: WordLetter, value: number | undefined): void {
  if (value !== undefined && value < 0) refuse(block, phrase("gcode.negative", { letter, value }));
}

function checkWholeNumber(block: Block, letter: WordLetter, value: number | undefined, min: number): void {
  if (value !== undefined && !(Number.isInteger(value) && value >= min)) {
    refuse(block, phrase("gcode.notACount", { letter, value, min }));
  }
}

/** Refuses any word that no code uses: skipping it would leave out something that the program meant. */
export function checkWords(block: Block, motion: number | undefined): void {
  const { words } = block;
  const isArc = motion === 2 || motion === 3;
  if (!isArc && (words.I ?? words.J ?? words.K) !== undefined) {
    for (const letter of ARC_LETTERS.slice(0, 3)) refuseUnused(block, letter, "gcode.unusedArcWord");
  }
  if ((words.R ?? words.H ?? words.L ?? words.P ?? words.Q ?? words.T) !== undefined) {
    checkCodeWords(block, motion, isArc);
  }
  checkNotNegative(block, "F", words.F);
  checkNotNegative(block, "S", words.S);
  if (block.codes !== NO_CODES) checkCodes(block, motion);
}

function checkCodeWords(block: Block, motion: number | undefined, isArc: boolean): void {
  const { words, codes } = block;
  const cycle = CYCLES.get(motion);
  const setsOrigin = codes.nonModal === 10;
  if (!isArc && !cycle && !setsOrigin) refuseUnused(block, "R", "gcode.unusedR");
  if (codes.toolLength !== 43) refuseUnused(block, "H", "gcode.unusedH");
  if (codes.pathControl !== 64 && !cycle?.pecks) refuseUnused(block, "Q", "gcode.unusedQ");
  if (cycle) checkWholeNumber(block, "L", words.L, 1);
  else if (!setsOrigin) refuseUnused(block, "L", "gcode.unusedL");
  if (switchesOutput(block, motion)) checkWholeNumber(block, "P", words.P, 0);
  else if (words.P !== undefined) {
    const users = usersOfP(block, motion);
    if (users === 0) refuseUnused(block, "P", "gcode.unusedP");
    if (users > 1) refuse(block, phrase("gcode.ambiguousP", { value: words.P }));
    if (isArc) checkWholeNumber(block, "P", words.P, 1);
    checkNotNegative(block, "P", words.P);
  }
  checkWholeNumber(block, "T", words.T, 0);
  checkWholeNumber(block, "H", words.H, 0);
}

function checkCodes(block: Block, motion: number | undefined): void {
  const { words, codes } = block;
  if (codes.cancelScaling && words.S !== undefined && codes.spindle === undefined) {
    refuse(block, phrase("gcode.spindleLimit", { value: words.S }));
  }
  if (codes.units && codes.otherUnits && (codes.units === 20) !== (codes.otherUnits === 70)) {
    refuse(block, phrase("gcode.twoUnits", { first: codes.units, second: codes.otherUnits }));
  }
  if (codes.nonModal === 53 && motion !== 0 && motion !== 1) {
    refuse(block, phrase("gcode.g53WithoutLine"));
  }
}
