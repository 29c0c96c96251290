import { about, inWords, phrase, type Phrase } from "../contract/phrase";

/** A refused program. The text names the line, the word, the cause and the remedy. */
export class GcodeError extends Error {
  override readonly name = "GcodeError";
  /** `message` as a phrase, with the line as its prefix. */
  readonly text: Phrase;

  /** `line` counts from 1; 0 stands for the program as a whole. */
  constructor(
    readonly line: number,
    reason: Phrase,
  ) {
    const text = line > 0 ? about(phrase("prefix.line", { line }), reason) : reason;
    super(inWords(text));
    this.text = text;
  }
}
