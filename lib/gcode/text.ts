import { Buffer, isUtf8 } from "node:buffer";
import { phrase } from "../contract/phrase";
import { GcodeError } from "./error";

export type Source = string | Uint8Array;

export const MAX_LINES = 2_000_000;
/** Bytes of a Buffer, or characters of a string. */
export const MAX_SIZE = 256 * 1024 * 1024;
export const MAX_LINE_LENGTH = 65_536;

/** How much is decoded at a time: about a millisecond of parsing. Even, to suit UTF-16. */
const PIECE_SIZE = 32_768;
const CTRL_Z = 0x1a;

function* utf16Pieces(bytes: Buffer, bigEndian: boolean): Generator<string> {
  const end = bytes.length - (bytes.length % 2);
  for (let at = 0; at < end; at += PIECE_SIZE) {
    const piece = bytes.subarray(at, Math.min(at + PIECE_SIZE, end));
    yield (bigEndian ? Buffer.from(piece).swap16() : piece).toString("utf16le");
  }
  // Half a character may be a lost digit, so it must not vanish.
  if (end < bytes.length) yield bytes[end] === CTRL_Z ? "\x1a" : "\ufffd";
}

/**
 * What is not UTF-8 is read a byte at a time, as Latin-1. That is right for Big5 comments too: a trail
 * byte can look like a letter, but never like a parenthesis or a line end. A Big5 decoder, though,
 * could swallow the ")" after a Latin-1 letter.
 */
function* bytePieces(bytes: Buffer): Generator<string> {
  const continues = (at: number): boolean => ((bytes[at] ?? 0) & 0xc0) === 0x80;
  let at = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  while (at < bytes.length) {
    let end = at + PIECE_SIZE;
    while (continues(end) && end < at + PIECE_SIZE + 3) end++;
    const piece = bytes.subarray(at, end);
    yield piece.toString(isUtf8(piece) ? "utf8" : "latin1");
    at = end;
  }
}

function* pieces(source: Source): Generator<string> {
  if (typeof source === "string") {
    for (let at = 0; at < source.length; at += PIECE_SIZE) yield source.slice(at, at + PIECE_SIZE);
    return;
  }
  const bytes = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
  const [first, second] = bytes;
  // A program starts with an ASCII character, so a zero byte shows UTF-16 even without a byte-order mark.
  if ((first === 0xff && second === 0xfe) || second === 0) yield* utf16Pieces(bytes, false);
  else if ((first === 0xfe && second === 0xff) || first === 0) yield* utf16Pieces(bytes, true);
  else yield* bytePieces(bytes);
}

/** The lines of a program, a bounded batch at a time. */
export function* lineBatches(source: Source): Generator<string[]> {
  let unfinished = "";
  let endedInReturn = false;
  let count = 0;
  const counted = (lines: string[]): string[] => {
    // Only the first line of a batch can be longer than a piece.
    if ((lines[0] ?? unfinished).length > MAX_LINE_LENGTH) {
      throw new GcodeError(count + 1, phrase("gcode.lineTooLong", { max: MAX_LINE_LENGTH }));
    }
    count += lines.length;
    if (count > MAX_LINES) {
      throw new GcodeError(0, phrase("gcode.tooManyLines", { max: MAX_LINES }));
    }
    return lines;
  };

  for (const piece of pieces(source)) {
    const text = unfinished + (endedInReturn && piece.startsWith("\n") ? piece.slice(1) : piece);
    endedInReturn = piece.endsWith("\r");
    const lines = text.split(text.includes("\r") ? /\r\n?|\n/ : "\n");
    unfinished = lines.pop() ?? "";
    yield counted(lines);
  }
  if (unfinished) yield counted([unfinished]);
}

function* countLines(source: Source): Generator<void, void> {
  if (source.length <= MAX_LINES) return;
  const counting = lineBatches(source);
  for (let batch = 1; !counting.next().done; batch++) if (batch % 8 === 0) yield;
}

/** Throws at once for too many bytes. The returned generator counts the lines, and throws for too many. */
export function checkSize(source: Source): Generator<void, void> {
  if (source.length > MAX_SIZE) {
    throw new GcodeError(0, phrase("gcode.tooLarge", { max: MAX_SIZE / 2 ** 20 }));
  }
  return countLines(source);
}
