import { phrase, type Phrase } from "../contract/phrase";
import { ARC_LETTERS, type Block, type WordLetter } from "./block";
import { GcodeError } from "./error";

export function refuse({ line }: Block, text: Phrase): never {
  throw new GcodeError(line, text);
}

export function namesAxis({ words }: Block): boolean {
  return (words.X ?? words.Y ?? words.Z ?? words.A) !== undefined;
}

/** The motion code (0 to 3) that a line runs, if any. `mode` is the motion code in force before the line. */
export function motionOf(block: Block, mode: number | undefined): number | undefined {
  const { words, codes } = block;
  // On a line with G28 or G92, the axis words belong to that code.
  if (codes.nonModal === 28 || codes.nonModal === 92) {
    if (codes.motion === undefined) return undefined;
    refuse(block, phrase("gcode.axisWordsTakenTwice", { first: codes.motion, second: codes.nonModal }));
  }
  if (codes.motion !== undefined) return codes.motion;
  const modalMotion = codes.cancelCycle === undefined ? mode : undefined;
  if (!namesAxis(block)) {
    const namesCenter = (words.I ?? words.J ?? words.K) !== undefined;
    return namesCenter && (modalMotion === 2 || modalMotion === 3) ? modalMotion : undefined;
  }
  // Other controllers read the axis word as a dwell time (G4) or a new position (G50). Here it would be a move.
  if (codes.nonModal === 4) refuse(block, phrase("gcode.dwellWithAxis"));
  if (codes.cancelScaling) refuse(block, phrase("gcode.g50WithAxis"));
  return modalMotion ?? refuse(block, phrase("gcode.noMotionCode"));
}

/** Whether the line has M62 to M65, and a P word that no G code takes. */
export function switchesOutput({ words, codes }: Block, motion: number | undefined): boolean {
  const { custom = 0 } = codes;
  if (custom < 62 || custom > 65 || words.P === undefined) return false;
  return motion !== 2 && motion !== 3 && codes.nonModal !== 4 && codes.pathControl !== 64;
}

function refuseUnused(
  block: Block,
  letter: WordLetter,
  key: `gcode.unused${"ArcWord" | "H" | "P" | "Q"}`,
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
  const { words, codes } = block;
  const isArc = motion === 2 || motion === 3;
  if (!isArc && (words.I ?? words.J ?? words.K ?? words.R) !== undefined) {
    for (const letter of ARC_LETTERS) refuseUnused(block, letter, "gcode.unusedArcWord");
  }
  if (words.H !== undefined && codes.toolLength !== 43) refuseUnused(block, "H", "gcode.unusedH");
  if (words.Q !== undefined && codes.pathControl !== 64) refuseUnused(block, "Q", "gcode.unusedQ");
  if (switchesOutput(block, motion)) checkWholeNumber(block, "P", words.P, 0);
  else if (words.P !== undefined) {
    const users = Number(isArc) + Number(codes.nonModal === 4) + Number(codes.pathControl === 64);
    if (users === 0) refuseUnused(block, "P", "gcode.unusedP");
    if (users > 1) refuse(block, phrase("gcode.ambiguousP", { value: words.P }));
    if (isArc) checkWholeNumber(block, "P", words.P, 1);
    checkNotNegative(block, "P", words.P);
  }
  checkNotNegative(block, "F", words.F);
  checkNotNegative(block, "S", words.S);
  checkWholeNumber(block, "T", words.T, 0);
  checkWholeNumber(block, "H", words.H, 0);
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
