import { phrase, type Phrase } from "../contract/phrase";
import { G_CODES, M_CODES, refusalOfG, refusalOfM, type Group } from "./codes";
import { GcodeError } from "./error";

export const AXES = ["X", "Y", "Z", "A"] as const;
export const ARC_LETTERS = ["I", "J", "K", "R"] as const;
const VALUE_LETTERS = [...AXES, ...ARC_LETTERS, "F", "S", "T", "H", "P", "Q", "N", "O"] as const;
export type WordLetter = (typeof VALUE_LETTERS)[number];

/** The words of one line. */
export interface Block {
  line: number;
  words: Partial<Record<WordLetter, number>>;
  codes: Partial<Record<Group, number>>;
  /** Whether the line has any word besides a line number or a program number. */
  hasCommand: boolean;
  /** A character that starts or ends the program. */
  mark: "%" | "Ctrl-Z" | undefined;
}

/** Larger than any machine, and small enough that sums stay exact to a micrometre. */
const MAX_VALUE = 1e9;
const ALPHABET = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const TAKES_VALUE = ALPHABET.map((letter) => (VALUE_LETTERS as readonly string[]).includes(letter));
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

const [PLUS, MINUS, POINT, ZERO, NINE, LOWER_A] = [0x2b, 0x2d, 0x2e, 0x30, 0x39, 0x61];

/** `\s` covers the byte-order mark and the no-break spaces that come with pasted text. */
function isSpace(char: number): boolean {
  return (
    char === 0x20 || char === 0x09 || ((char > 0x7f || char < 0x20) && /\s/.test(String.fromCharCode(char)))
  );
}

/** Reads one line's text into a block. Only the spelling is checked here. */
class WordReader {
  private at = 0;
  /** Where the last word began, so that an error can quote that word. */
  private wordStart = 0;
  readonly block: Block;

  constructor(
    private readonly text: string,
    line: number,
  ) {
    this.block = { line, words: {}, codes: {}, hasCommand: false, mark: undefined };
  }

  read(blockDelete: boolean): void {
    const { text, block } = this;
    this.skipSpaces();
    if (text[this.at] === "/") {
      if (blockDelete) return;
      this.at++;
    } else if (text[this.at] === "%") {
      block.mark = "%";
      this.at++;
    }
    for (this.skipSpaces(); this.at < text.length; this.skipSpaces()) {
      const index = (text.charCodeAt(this.at) | 0x20) - LOWER_A;
      const char = text[this.at];
      if (index >= 0 && index < ALPHABET.length && !block.mark) this.word(index);
      else if (char === ";") return;
      else if (char === "(") this.skipComment();
      else if (char === "\x1a") {
        block.mark ??= "Ctrl-Z";
        this.at++;
      } else this.refuseCharacter();
    }
  }

  private skipSpaces(): void {
    while (this.at < this.text.length && isSpace(this.text.charCodeAt(this.at))) this.at++;
  }

  private skipComment(): void {
    const end = this.text.indexOf(")", this.at);
    if (end < 0) this.refuse(phrase("gcode.commentNotClosed"));
    if (this.text.lastIndexOf("(", end) > this.at) {
      this.refuse(phrase("gcode.nestedComment"));
    }
    this.at = end + 1;
  }

  private word(index: number): void {
    const { block } = this;
    const letter = ALPHABET[index] as WordLetter | "G" | "M";
    this.wordStart = this.at++;
    if (block.words.O !== undefined || (letter === "O" && block.hasCommand))
      this.refuse(phrase("gcode.flowControl"));
    const value = this.number(letter);
    if (letter === "G") {
      this.code(letter, value, G_CODES.get(value) ?? this.refuse(refusalOfG(value)));
    } else if (letter === "M") {
      const group = M_CODES.get(value);
      const refusal = group ? undefined : refusalOfM(value);
      if (refusal) this.refuse(refusal);
      this.code(letter, value, group ?? "custom");
    } else if (!TAKES_VALUE[index]) {
      const key = ALPHABET[index] === "E" ? "gcode.unsupportedE" : "gcode.unsupportedLetter";
      this.refuse(phrase(key, { word: `${letter}${value}` }));
    } else if (block.words[letter] !== undefined) {
      this.refuse(phrase("gcode.repeatedLetter", { letter, first: block.words[letter], second: value }));
    } else if (letter === "N" && block.hasCommand) {
      this.refuse(phrase("gcode.lineNumberInside", { number: value }));
    } else {
      block.words[letter] = value;
    }
    block.hasCommand ||= letter !== "N" && letter !== "O";
  }

  private code(letter: string, value: number, group: Group): void {
    const other = this.block.codes[group];
    if (other !== undefined) {
      this.refuse(phrase("gcode.codesOfOneGroup", { letter, first: other, second: value }));
    }
    this.block.codes[group] = value;
  }

  private number(letter: string): number {
    const { text } = this;
    this.skipSpaces();
    const sign = text.charCodeAt(this.at);
    if (sign === MINUS || sign === PLUS) {
      this.at++;
      this.skipSpaces();
    }
    const start = this.at;
    let at = start;
    let digits = 0;
    let whole = 0;
    let pointAt = -1;
    for (; at < text.length; at++) {
      const char = text.charCodeAt(at);
      if (char >= ZERO && char <= NINE) {
        whole = whole * 10 + (char - ZERO);
        digits++;
      } else if (char === POINT && pointAt < 0) pointAt = at;
      else break;
    }
    this.at = at;
    if (digits === 0) {
      if (letter === "O") this.refuse(phrase("gcode.flowControl"));
      if (/[#[,]|[^ -~]/.test(text.charAt(at))) this.refuseCharacter();
      this.refuse(phrase("gcode.noNumber", { letter, word: this.quote() }));
    }
    // Up to 15 digits, both numbers are exact, so one division rounds just as Number() does.
    const divisor = digits < POWERS_OF_TEN.length ? POWERS_OF_TEN[pointAt < 0 ? 0 : at - pointAt - 1] : 0;
    const size = divisor ? whole / divisor : Number(text.slice(start, at));
    if (size >= MAX_VALUE)
      this.refuse(phrase("gcode.numberTooLarge", { word: this.quote(), max: MAX_VALUE }));
    return sign === MINUS ? 0 - size : size;
  }

  /** The last word, up to the space after the fault. */
  private quote(): string {
    const tail = /^[!-~]*/.exec(this.text.slice(this.at))?.[0] ?? "";
    return JSON.stringify((this.text.slice(this.wordStart, this.at) + tail).trim().slice(0, 40));
  }

  private refuseCharacter(): never {
    const point = this.text.codePointAt(this.at) ?? 0;
    const char = String.fromCodePoint(point);
    const word = this.quote();
    if (this.block.mark) this.refuse(phrase("gcode.textAfterMark", { mark: this.block.mark }));
    if (char === ",") this.refuse(phrase("gcode.comma", { word }));
    if ("#[]".includes(char)) this.refuse(phrase("gcode.expression", { word }));
    if (/[\d.+-]/.test(char)) {
      this.refuse(phrase("gcode.noLetter", { word }));
    }
    if (point > 0x20 && point < 0x7f) this.refuse(phrase("gcode.wrongCharacter", { char, word }));
    const name = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    if (point === 0 || point === 0xfffd) {
      this.refuse(phrase("gcode.damagedFile", { name }));
    }
    if (point > 0xa0) this.refuse(phrase("gcode.visibleNonAscii", { name, char }));
    this.refuse(phrase("gcode.invisibleCharacter", { name }));
  }

  private refuse(text: Phrase): never {
    throw new GcodeError(this.block.line, text);
  }
}

export function readBlock(text: string, line: number, blockDelete: boolean): Block {
  const reader = new WordReader(text, line);
  reader.read(blockDelete);
  return reader.block;
}
