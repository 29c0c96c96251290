import { phrase } from "../contract/phrase";
import type { Step } from "../contract/program";
import { readBlock, type Block } from "./block";
import { refuse } from "./checks";
import { GcodeError } from "./error";
import { Interpreter, type InterpreterOptions } from "./interpreter";
import { checkSize, lineBatches, type Source } from "./text";

export interface GcodeOptions extends InterpreterOptions {
  /** Skips the lines that start with "/". They run by default. */
  blockDelete?: boolean;
}

export const MAX_CHUNK_STEPS = 1000;
/** Four M codes, G28's two moves and a stop. */
const MAX_STEPS_PER_LINE = 7;

/**
 * Reads a program once, as an iterable of chunks of steps. Each chunk is a bounded piece of work, and
 * may be empty, so the caller can yield or give up between any two. A refusal is a `GcodeError`; it can
 * come at the last line, so nothing may move before the iteration has ended.
 */
export class GcodeReader implements Iterable<Step[]> {
  private readonly interpreter: Interpreter;
  private readonly counting: Generator<void, void>;
  private readonly chunks = this.read();
  private steps: Step[] = [];
  private hasCommands = false;
  private openedByPercent = false;
  private closedByPercent = false;
  /** A Ctrl-Z, or a "%" with no opening "%". It is allowed only as the last thing in the file. */
  private lastMark: Block | undefined;

  constructor(
    private readonly source: Source,
    private readonly options: GcodeOptions,
  ) {
    this.counting = checkSize(source);
    this.interpreter = new Interpreter(options, (step) => this.steps.push(step));
  }

  /** The axes (0 to 3 for X, Y, Z, A) that the lines read so far use, by an axis word or an arc. */
  get axes(): number[] {
    return this.interpreter.coordinates.used.flatMap((used, axis) => (used ? [axis] : []));
  }

  [Symbol.iterator](): Generator<Step[], void> {
    return this.chunks;
  }

  /** Yields the steps before a refused line too, so that a check can find an earlier fault among them. */
  private *read(): Generator<Step[], void> {
    try {
      while (!this.counting.next().done) yield [];
      yield* this.interpret();
      if (!this.hasCommands) throw new GcodeError(0, phrase("gcode.empty"));
    } catch (error) {
      if (this.steps.length > 0) yield this.flush();
      throw error;
    }
  }

  private *interpret(): Generator<Step[], void> {
    let line = 0;
    for (const batch of lineBatches(this.source)) {
      for (const text of batch) {
        this.runBlock(readBlock(text, ++line, this.options.blockDelete ?? false));
        if (this.closedByPercent || this.interpreter.ended) {
          yield this.flush();
          return;
        }
        if (this.steps.length > MAX_CHUNK_STEPS - MAX_STEPS_PER_LINE) yield this.flush();
      }
      yield this.flush();
    }
    if (this.openedByPercent) {
      throw new GcodeError(line, phrase("gcode.noEnd"));
    }
  }

  private flush(): Step[] {
    const { steps } = this;
    this.steps = [];
    return steps;
  }

  private runBlock(block: Block): void {
    if (this.hasCommands && block.words.O !== undefined) {
      refuse(block, phrase("gcode.secondProgram", { number: block.words.O }));
    }
    if (block.hasCommand) {
      const { lastMark } = this;
      if (lastMark)
        refuse(lastMark, phrase("gcode.textAfterEnd", { mark: String(lastMark.mark), line: block.line }));
      this.hasCommands = true;
      this.interpreter.run(block);
    }
    if (block.mark === "%" && this.openedByPercent) this.closedByPercent = true;
    else if (block.mark === "%" && !this.hasCommands) this.openedByPercent = true;
    else if (block.mark) this.lastMark ??= block;
  }
}
