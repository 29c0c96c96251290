import type { Block, Letter } from "./block";
import { GcodeError } from "./error";

export function refuse({ line }: Block, sentence: string): never {
  throw new GcodeError(line, sentence);
}

export function namesAxis({ words }: Block): boolean {
  return (words.X ?? words.Y ?? words.Z ?? words.A) !== undefined;
}

/** G28 and G92 take a line's axis words for themselves. */
function claimsAxes({ codes }: Block): boolean {
  return codes.once === 28 || codes.once === 92;
}

/** The motion code that a line carries out, if it moves by one. `mode` is the last one before it. */
export function motionOf(block: Block, mode: number | undefined): number | undefined {
  const { words, codes } = block;
  if (claimsAxes(block)) {
    if (codes.motion === undefined) return undefined;
    refuse(block, `G${codes.motion} and G${codes.once} both take the axis words. Split the line.`);
  }
  if (codes.motion !== undefined) return codes.motion;
  const lasting = codes.cancelCycle === undefined ? mode : undefined;
  if (!namesAxis(block)) {
    const namesCenter = (words.I ?? words.J ?? words.K) !== undefined;
    return namesCenter && (lasting === 2 || lasting === 3) ? lasting : undefined;
  }
  // Other controllers read these as a dwell's time and as a new position, where we would move.
  if (codes.once === 4)
    refuse(block, "G4 with an axis word would move the axis. Give the time as P, in seconds.");
  if (codes.cancelScaling)
    refuse(block, "G50 with an axis word would move the axis. Set a position with G92.");
  return (
    lasting ?? refuse(block, "An axis word has no motion code in force. Put G0, G1, G2 or G3 before it.")
  );
}

function unused(block: Block, letter: Letter, owners: string): void {
  const value = block.words[letter];
  if (value !== undefined)
    refuse(block, `${letter}${value} has no ${owners} to use it. Add one, or remove the word.`);
}

function notNegative(block: Block, letter: Letter, value: number | undefined): void {
  if (value !== undefined && value < 0) refuse(block, `${letter}${value} is negative. Use 0 or more.`);
}

function whole(block: Block, letter: Letter, value: number | undefined, least: number): void {
  if (value !== undefined && !(Number.isInteger(value) && value >= least)) {
    refuse(block, `${letter}${value} is no count. Use a whole number from ${least} up.`);
  }
}

/** A word that nothing uses was meant for something that we would not do, so none is skipped. */
export function checkWords(block: Block, motion: number | undefined): void {
  const { words, codes } = block;
  const isArc = motion === 2 || motion === 3;
  if (!isArc && (words.I ?? words.J ?? words.K ?? words.R) !== undefined) {
    for (const letter of ["I", "J", "K", "R"] as const) unused(block, letter, "G2 or G3 move");
  }
  if (words.H !== undefined && codes.toolLength !== 43) unused(block, "H", "G43");
  if (words.Q !== undefined && codes.corners !== 64) unused(block, "Q", "G64");
  if (words.P !== undefined) {
    const users = Number(isArc) + Number(codes.once === 4) + Number(codes.corners === 64);
    if (users === 0) unused(block, "P", "G2, G3, G4 or G64");
    if (users > 1) refuse(block, `P${words.P} could belong to two codes. Split the line.`);
    if (isArc) whole(block, "P", words.P, 1);
    notNegative(block, "P", words.P);
  }
  notNegative(block, "F", words.F);
  notNegative(block, "S", words.S);
  whole(block, "T", words.T, 0);
  whole(block, "H", words.H, 0);
  if (codes.cancelScaling && words.S !== undefined && codes.spindle === undefined) {
    refuse(block, `G50 S${words.S} is a lathe's spindle limit, which is not supported. Remove it.`);
  }
  if (codes.units && codes.otherUnits && (codes.units === 20) !== (codes.otherUnits === 70)) {
    refuse(block, `G${codes.units} and G${codes.otherUnits} name different units. Keep one.`);
  }
  if (codes.once === 53 && motion !== 0 && motion !== 1) {
    refuse(block, "G53 holds only for a straight move on its own line. Add G0 or G1 and the axes.");
  }
}
