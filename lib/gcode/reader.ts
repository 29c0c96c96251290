import type { Step } from "../contract/program";
import { readBlock, type Block } from "./block";
import { refuse } from "./checks";
import type { Machine } from "./coordinates";
import { GcodeError } from "./error";
import { Interpreter } from "./interpreter";
import { checkSize, lineBatches, type Source } from "./text";

export interface GcodeOptions extends Machine {
  /** Skips the lines that start with "/". They run by default. */
  blockDelete?: boolean;
}

export const MAX_CHUNK_STEPS = 1000;
/** Four M codes, G28's two moves and a stop. */
const MOST_STEPS_OF_A_LINE = 7;

/**
 * Reads a program once, as an iterable of chunks of steps. Each chunk is a bounded piece of work, and
 * may be empty, so the caller can yield or give up between any two. A refusal is a `GcodeError`; it can
 * come at the last line, so nothing may move before the iteration has ended.
 */
export class GcodeReader implements Iterable<Step[]> {
  private readonly interpreter: Interpreter;
  private readonly counting: Generator<void, void>;
  private readonly chunks = this.readToFault();
  private steps: Step[] = [];
  private begun = false;
  private opened = false;
  private closed = false;
  /** A Ctrl-Z, or a "%" that closes nothing: harmless if it is the last thing in the file. */
  private lastMark: Block | undefined;

  constructor(
    private readonly source: Source,
    private readonly options: GcodeOptions,
  ) {
    this.counting = checkSize(source);
    this.interpreter = new Interpreter(options, (step) => this.steps.push(step));
  }

  /** The places (0 to 3 for X, Y, Z, A) that the lines read so far name, or draw an arc on. */
  get axes(): number[] {
    return this.interpreter.coordinates.used.flatMap((used, place) => (used ? [place] : []));
  }

  [Symbol.iterator](): Generator<Step[], void> {
    return this.chunks;
  }

  /** The steps before a refused line still come, so that a check can find an earlier fault among them. */
  private *readToFault(): Generator<Step[], void> {
    try {
      yield* this.read();
    } catch (error) {
      if (this.steps.length > 0) yield this.flush();
      throw error;
    }
  }

  private *read(): Generator<Step[], void> {
    while (!this.counting.next().done) yield [];
    yield* this.interpret();
    if (!this.begun)
      throw new GcodeError(0, "The program holds no G-code. Check the file, or export it again.");
  }

  private *interpret(): Generator<Step[], void> {
    let line = 0;
    for (const batch of lineBatches(this.source)) {
      for (const text of batch) {
        this.take(readBlock(text, ++line, this.options.blockDelete ?? false));
        if (this.closed || this.interpreter.ended) {
          yield this.flush();
          return;
        }
        if (this.steps.length > MAX_CHUNK_STEPS - MOST_STEPS_OF_A_LINE) yield this.flush();
      }
      yield this.flush();
    }
    if (this.opened) {
      throw new GcodeError(
        line,
        'The program opens with "%" but has no end, so it may be cut short. End it with "%", M2 or M30.',
      );
    }
  }

  private flush(): Step[] {
    const { steps } = this;
    this.steps = [];
    return steps;
  }

  private take(block: Block): void {
    if (this.begun && block.words.O !== undefined) {
      refuse(block, `O${block.words.O} starts a second program or a subprogram. Keep one program in a file.`);
    }
    if (block.acts) {
      const { lastMark } = this;
      if (lastMark)
        refuse(
          lastMark,
          `${lastMark.mark} ends the program, but line ${block.line} goes on. Remove one of the two.`,
        );
      this.begun = true;
      this.interpreter.run(block);
    }
    if (block.mark === "%" && this.opened) this.closed = true;
    else if (block.mark === "%" && !this.begun) this.opened = true;
    else if (block.mark) this.lastMark ??= block;
  }
}
