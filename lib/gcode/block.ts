import { phrase } from "../contract/phrase";
import { G_CODES, M_CODES, noCodes, refusalOfG, refusalOfM, type Codes, type Group } from "./codes";
import { Cursor, END } from "./cursor";
import { Expressions, snapped } from "./expression";
import { Parameters, type ParameterHost } from "./parameters";

export const AXES = ["X", "Y", "Z", "A"] as const;
export const ARC_LETTERS = ["I", "J", "K", "R"] as const;

/** Every line's words have one shape, which makes them several times quicker to read. */
class Words {
  X: number | undefined = undefined;
  Y: number | undefined = undefined;
  Z: number | undefined = undefined;
  A: number | undefined = undefined;
  I: number | undefined = undefined;
  J: number | undefined = undefined;
  K: number | undefined = undefined;
  R: number | undefined = undefined;
  F: number | undefined = undefined;
  S: number | undefined = undefined;
  T: number | undefined = undefined;
  H: number | undefined = undefined;
  L: number | undefined = undefined;
  P: number | undefined = undefined;
  Q: number | undefined = undefined;
  N: number | undefined = undefined;
  O: number | undefined = undefined;
}
export type WordLetter = keyof Words;

/** The words of one line. */
export interface Block {
  line: number;
  words: Words;
  /** G0 to G3, or a drilling cycle. */
  motion: number | undefined;
  /** The other G and M codes. It is `NO_CODES` itself on a line that has none, as most lines do. */
  codes: Readonly<Codes>;
  /** Whether the line has any word besides a line number or a program number. */
  hasCommand: boolean;
  /** A character that starts or ends the program. */
  mark: "%" | "Ctrl-Z" | undefined;
}

export const NO_CODES: Readonly<Codes> = noCodes();

const ALPHABET = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const TAKES_VALUE = ALPHABET.map((letter) => letter in new Words());
const [CTRL_Z, HASH, PERCENT, OPEN, PLUS, MINUS, SLASH, SEMICOLON, LOWER_A] = [
  0x1a, 0x23, 0x25, 0x28, 0x2b, 0x2d, 0x2f, 0x3b, 0x61,
];

/** Reads a program's lines into blocks, in their order. It works out values, and checks only the spelling. */
export class BlockReader {
  private readonly cursor: Cursor = new Cursor();
  private readonly parameters: Parameters;
  private readonly expressions: Expressions;

  constructor(
    host: ParameterHost,
    private readonly blockDelete = false,
  ) {
    this.parameters = new Parameters(this.cursor, host);
    this.expressions = new Expressions(this.cursor, this.parameters);
  }

  read(text: string, line: number): Block {
    const { cursor } = this;
    const words = new Words();
    const block: Block = {
      line,
      words,
      motion: undefined,
      codes: NO_CODES,
      hasCommand: false,
      mark: undefined,
    };
    cursor.startLine(text, line);
    const first = cursor.peek();
    if (first === SLASH && this.blockDelete) return block;
    if (first === PERCENT) block.mark = "%";
    if (first === SLASH || first === PERCENT) cursor.at++;
    for (let char = cursor.peek(); char !== END && char !== SEMICOLON; char = cursor.peek()) {
      const index = (char | 0x20) - LOWER_A;
      if (index >= 0 && index < ALPHABET.length && !block.mark) this.word(block, index);
      else if (char === OPEN) this.skipComment();
      else if (char === HASH && !block.mark) this.setParameter(block);
      else if (char === CTRL_Z) {
        block.mark ??= "Ctrl-Z";
        cursor.at++;
      } else this.refuseCharacter(block);
    }
    this.parameters.endLine();
    return block;
  }

  /** CAM programs copy names such as "Rough (lid)" into comments, so parentheses may nest. */
  private skipComment(): void {
    const { cursor } = this;
    const { text, at: start } = cursor;
    for (let at = start, depth = 0; at < text.length; at++) {
      if (text[at] === "(") depth++;
      else if (text[at] === ")" && --depth === 0) return void (cursor.at = at + 1);
    }
    // Other controllers end a comment at its first ")". If nothing follows that, both readings agree.
    if (text.indexOf(")", start) !== text.trimEnd().length - 1)
      this.cursor.refuse(phrase("gcode.commentNotClosed"));
    cursor.at = text.length;
  }

  private setParameter(block: Block): void {
    const { cursor, expressions } = this;
    if (block.words.O !== undefined) cursor.refuse(phrase("gcode.flowControl"));
    cursor.wordStart = cursor.at++;
    const key = expressions.key();
    if (!cursor.take("=")) cursor.refuse(phrase("gcode.noAssignment", { word: cursor.quote() }));
    this.parameters.set(key, expressions.value());
    block.hasCommand = true;
  }

  private word(block: Block, index: number): void {
    const { cursor } = this;
    const { words } = block;
    const letter = ALPHABET[index] as WordLetter | "G" | "M";
    cursor.wordStart = cursor.at++;
    if (words.O !== undefined || (letter === "O" && block.hasCommand))
      cursor.refuse(phrase("gcode.flowControl"));
    const value = this.number(letter);
    // The commonest letters are named, since a look-up by a variable name is slow.
    if (letter === "X" && words.X === undefined) words.X = value;
    else if (letter === "Y" && words.Y === undefined) words.Y = value;
    else if (letter === "Z" && words.Z === undefined) words.Z = value;
    else if (letter === "G" || letter === "M") this.code(block, letter, value);
    else if (!TAKES_VALUE[index]) {
      const key = ALPHABET[index] === "E" ? "gcode.unsupportedE" : "gcode.unsupportedLetter";
      cursor.refuse(phrase(key, { word: `${letter}${value}` }));
    } else if (words[letter] !== undefined) {
      cursor.refuse(phrase("gcode.repeatedLetter", { letter, first: words[letter], second: value }));
    } else if (letter === "N" && block.hasCommand) {
      cursor.refuse(phrase("gcode.lineNumberInside", { number: value }));
    } else words[letter] = value;
    block.hasCommand ||= letter !== "N" && letter !== "O";
  }

  private code(block: Block, letter: "G" | "M", value: number): void {
    if (Number.isNaN(value)) return;
    const group = this.groupOf(letter, value);
    const other = group === "motion" ? block.motion : block.codes[group];
    if (other !== undefined) {
      this.cursor.refuse(phrase("gcode.codesOfOneGroup", { letter, first: other, second: value }));
    }
    if (group === "motion") block.motion = value;
    else {
      const codes: Codes = block.codes === NO_CODES ? noCodes() : block.codes;
      codes[group] = value;
      block.codes = codes;
    }
  }

  private groupOf(letter: "G" | "M", value: number): Group | "motion" {
    if (letter === "G") return G_CODES.get(value) ?? this.cursor.refuse(refusalOfG(value));
    const group = M_CODES.get(value);
    const refusal = group ? undefined : refusalOfM(value);
    return refusal ? this.cursor.refuse(refusal) : (group ?? "custom");
  }

  private number(letter: string): number {
    const { cursor } = this;
    const sign = cursor.peek();
    if (sign === MINUS || sign === PLUS) {
      cursor.at++;
      cursor.peek();
    }
    const { at } = cursor;
    const digits = cursor.digits();
    const size = Number.isNaN(digits) ? this.computed(letter, at) : digits;
    return sign === MINUS ? 0 - size : size;
  }

  private computed(letter: string, start: number): number {
    const { cursor, expressions } = this;
    if (letter === "O") cursor.refuse(phrase("gcode.flowControl"));
    if (letter === "N" || cursor.at > start || !expressions.comesNext()) {
      cursor.refuseForeignCharacter();
      cursor.refuse(phrase("gcode.noNumber", { letter, word: cursor.quote() }));
    }
    const value = cursor.checkSize(expressions.value());
    return "GMTHLP".includes(letter) ? snapped(value, letter === "G" ? 10 : 1) : value;
  }

  private refuseCharacter({ mark }: Block): never {
    const cursor: Cursor = this.cursor;
    const [char, word] = [cursor.text.charAt(cursor.at), cursor.quote()];
    if (mark) cursor.refuse(phrase("gcode.textAfterMark", { mark }));
    cursor.refuseForeignCharacter();
    if (/[\d.+[-]/.test(char)) cursor.refuse(phrase("gcode.noLetter", { word }));
    cursor.refuse(phrase("gcode.wrongCharacter", { char, word }));
  }
}
