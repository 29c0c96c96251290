/** A refused program. The text names the line, the word, the cause and the remedy. */
export class GcodeError extends Error {
  override readonly name = "GcodeError";

  /** `line` counts from 1; 0 stands for the program as a whole. */
  constructor(
    readonly line: number,
    sentence: string,
  ) {
    super(line > 0 ? `Line ${line}: ${sentence}` : sentence);
  }
}
