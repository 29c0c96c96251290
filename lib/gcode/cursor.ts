import { phrase, type Phrase } from "../contract/phrase";
import { GcodeError } from "./error";

/** Larger than any machine, and small enough that sums stay exact to a micrometre. */
export const MAX_VALUE = 1e9;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const [SPACE, TAB, POINT, ZERO, NINE] = [0x20, 0x09, 0x2e, 0x30, 0x39];
/** What `peek` gives at the end of the line. */
export const END = -1;

/** `\s` covers the byte-order mark and the no-break spaces that come with pasted text. */
function isSpace(char: number): boolean {
  return char === SPACE || char === TAB || /\s/.test(String.fromCharCode(char));
}

/** A place in one line's text. */
export class Cursor {
  text = "";
  line = 0;
  at = 0;
  /** Where the last word began, so that an error can quote that word. */
  wordStart = 0;

  startLine(text: string, line: number): void {
    this.text = text;
    this.line = line;
    this.at = this.wordStart = 0;
  }

  /** Skips spaces, and gives the code of the character after them. */
  peek(): number {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const char = text.charCodeAt(this.at);
      if ((char > SPACE && char < 0x7f) || !isSpace(char)) return char;
    }
    return END;
  }

  /** Passes `token` if it comes next, in any letter case. */
  take(token: string): boolean {
    this.peek();
    const found = this.text.slice(this.at, this.at + token.length).toUpperCase() === token;
    if (found) this.at += token.length;
    return found;
  }

  /** A number without a sign, or NaN if none comes next. */
  digits(): number {
    const { text, at: start } = this;
    let at = start;
    let count = 0;
    let whole = 0;
    let pointAt = -1;
    for (; at < text.length; at++) {
      const char = text.charCodeAt(at);
      if (char >= ZERO && char <= NINE) {
        whole = whole * 10 + (char - ZERO);
        count++;
      } else if (char === POINT && pointAt < 0) pointAt = at;
      else break;
    }
    this.at = at;
    if (count === 0) return NaN;
    // Up to 15 digits, both numbers are exact, so one division rounds just as Number() does.
    const divisor = count < POWERS_OF_TEN.length ? POWERS_OF_TEN[pointAt < 0 ? 0 : at - pointAt - 1] : 0;
    return this.checkSize(divisor ? whole / divisor : Number(text.slice(start, at)));
  }

  checkSize(value: number): number {
    if (Math.abs(value) >= MAX_VALUE) {
      this.refuse(phrase("gcode.numberTooLarge", { word: this.quote(), max: MAX_VALUE }));
    }
    return value;
  }

  /** The last word, up to the space after the fault. */
  quote(): string {
    const tail = /^[!-~]*/.exec(this.text.slice(this.at))?.[0] ?? "";
    return JSON.stringify((this.text.slice(this.wordStart, this.at) + tail).trim().slice(0, 40));
  }

  /** Refuses a comma, and what is not plain ASCII. Either explains a fault better than its place does. */
  refuseForeignCharacter(): void {
    const point = this.text.codePointAt(this.at) ?? SPACE;
    const char = String.fromCodePoint(point);
    if (char === ",") this.refuse(phrase("gcode.comma", { word: this.quote() }));
    if (point >= SPACE && point < 0x7f) return;
    const name = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    if (point === 0 || point === 0xfffd) this.refuse(phrase("gcode.damagedFile", { name }));
    if (point > 0xa0) this.refuse(phrase("gcode.visibleNonAscii", { name, char }));
    this.refuse(phrase("gcode.invisibleCharacter", { name }));
  }

  refuse(text: Phrase): never {
    throw new GcodeError(this.line, text);
  }
}
