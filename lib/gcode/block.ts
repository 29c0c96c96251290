import { G_CODES, type Group, M_CODES, whyNotG, whyNotM } from "./codes";
import { GcodeError } from "./error";

const VALUE_LETTERS = [
  "X",
  "Y",
  "Z",
  "A",
  "I",
  "J",
  "K",
  "R",
  "F",
  "S",
  "T",
  "H",
  "P",
  "Q",
  "N",
  "O",
] as const;
export type Letter = (typeof VALUE_LETTERS)[number];

/** The words of one line. */
export interface Block {
  line: number;
  words: Partial<Record<Letter, number>>;
  codes: Partial<Record<Group, number>>;
  /** Whether any word is more than a line or program number. */
  acts: boolean;
  /** A sign that is no word, but bounds the program. */
  mark: "%" | "Ctrl-Z" | undefined;
}

/** Far beyond any machine, and small enough for a double to keep a micrometre through any sum. */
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

/** Reads one line's text into a block. It checks the spelling; the meaning is the interpreter's. */
class Scanner {
  private at = 0;
  /** Where the last word began, to quote it. */
  private wordAt = 0;
  readonly block: Block;

  constructor(
    private readonly text: string,
    line: number,
  ) {
    this.block = { line, words: {}, codes: {}, acts: false, mark: undefined };
  }

  scan(blockDelete: boolean): void {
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
    if (end < 0) this.refuse('A comment opens with "(" and does not close. Add ")" on the same line.');
    if (this.text.lastIndexOf("(", end) > this.at) {
      this.refuse('A comment holds another "(". Remove it, or start the comment with ";".');
    }
    this.at = end + 1;
  }

  private word(index: number): void {
    const { block } = this;
    const letter = ALPHABET[index] as Letter | "G" | "M";
    this.wordAt = this.at++;
    if (block.words.O !== undefined || (letter === "O" && block.acts)) this.refuseFlowControl();
    const value = this.number(letter);
    if (letter === "G") {
      this.code(letter, value, G_CODES.get(value) ?? this.refuse(whyNotG(value)));
    } else if (letter === "M") {
      const group = M_CODES.get(value);
      const objection = group ? undefined : whyNotM(value);
      if (objection) this.refuse(objection);
      this.code(letter, value, group ?? "custom");
    } else if (!TAKES_VALUE[index]) {
      const remedy =
        ALPHABET[index] === "E"
          ? "Write numbers without an exponent, and extrusion as A"
          : "The axes are X, Y, Z and A";
      this.refuse(`${letter}${value} is not supported. ${remedy}; remove the word.`);
    } else if (block.words[letter] !== undefined) {
      this.refuse(
        `${letter} stands twice, as ${letter}${block.words[letter]} and ${letter}${value}. Keep one, or split the line.`,
      );
    } else if (letter === "N" && block.acts) {
      this.refuse(`N${value} stands inside the line. Put a line number first, or restore the line break.`);
    } else {
      block.words[letter] = value;
    }
    block.acts ||= letter !== "N" && letter !== "O";
  }

  private code(letter: string, value: number, group: Group): void {
    const other = this.block.codes[group];
    if (other !== undefined) {
      this.refuse(
        `${letter}${other} and ${letter}${value} cannot share a line. Keep one, or split the line.`,
      );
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
      if (letter === "O") this.refuseFlowControl();
      if (/[#[,]|[^ -~]/.test(text.charAt(at))) this.refuseCharacter();
      this.refuse(`${letter} has no number in ${this.quote()}. Add one, or put text in parentheses.`);
    }
    // Up to 15 digits, both numbers are exact, so one division rounds just as Number() does.
    const divisor = digits < POWERS_OF_TEN.length ? POWERS_OF_TEN[pointAt < 0 ? 0 : at - pointAt - 1] : 0;
    const size = divisor ? whole / divisor : Number(text.slice(start, at));
    if (size >= MAX_VALUE) this.refuse(`${this.quote()} is too large. Keep numbers below ${MAX_VALUE}.`);
    return sign === MINUS ? 0 - size : size;
  }

  /** The last word, up to the space after the fault. */
  private quote(): string {
    const tail = /^[!-~]*/.exec(this.text.slice(this.at))?.[0] ?? "";
    return JSON.stringify((this.text.slice(this.wordAt, this.at) + tail).trim().slice(0, 40));
  }

  private refuseCharacter(): never {
    const point = this.text.codePointAt(this.at) ?? 0;
    const char = String.fromCodePoint(point);
    const word = this.quote();
    if (this.block.mark) this.refuse(`Text follows ${this.block.mark}. Remove one of the two.`);
    if (char === ",")
      this.refuse(`${word} holds a comma. Write decimals with a point, and nothing between thousands.`);
    if ("#[]".includes(char))
      this.refuse(
        `${word} uses a variable or an expression, which is not supported. Write the number itself.`,
      );
    if (/[\d.+-]/.test(char)) {
      this.refuse(`${word} has a number without a letter. Add the letter, or write the number in one piece.`);
    }
    if (point > 0x20 && point < 0x7f)
      this.refuse(`"${char}" in ${word} is not G-code. Remove it, or put it in a comment.`);
    const name = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    if (point === 0 || point === 0xfffd) {
      this.refuse(
        `Character ${name} shows a damaged or wrongly decoded file. Pass the whole file as a Buffer, in UTF-8 or UTF-16.`,
      );
    }
    const shown = point > 0xa0 ? ` ("${char}")` : "";
    this.refuse(`Character ${name}${shown} is not G-code. Retype it in plain ASCII, or put it in a comment.`);
  }

  private refuseFlowControl(): never {
    this.refuse(
      "An O word may only be a program number, alone on its line. Write subroutines and loops out in full.",
    );
  }

  private refuse(sentence: string): never {
    throw new GcodeError(this.block.line, sentence);
  }
}

export function readBlock(text: string, line: number, blockDelete: boolean): Block {
  const scanner = new Scanner(text, line);
  scanner.scan(blockDelete);
  return scanner.block;
}
