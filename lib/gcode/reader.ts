import { about, phrase, type Phrase } from "../contract/phrase";
import type { Step } from "../contract/program";
import { BlockReader, type Block } from "./block";
import { refuse } from "./checks";
import { GcodeError } from "./error";
import { Interpreter, type InterpreterOptions } from "./interpreter";
import { LateStart, type LateStartOptions } from "./late-start";
import { checkSize, lineBatches, type Source } from "./text";

export interface GcodeOptions extends InterpreterOptions, LateStartOptions {
  /** Skips the lines that start with "/". They run by default. */
  blockDelete?: boolean;
}

export interface GcodeWarning {
  line: number;
  /** With the line as its prefix. */
  text: Phrase;
}

export const MAX_CHUNK_STEPS = 1000;

/**
 * Reads a program once, as an iterable of chunks of steps. Each chunk is a bounded piece of work, and
 * may be empty, so the caller can yield or give up between any two. A refusal is a `GcodeError`; it can
 * come at the last line, so nothing may move before the iteration has ended.
 */
export class GcodeReader implements Iterable<Step[]> {
  private readonly interpreter: Interpreter;
  private readonly blocks: BlockReader;
  private readonly firstWarnings = new Map<string, GcodeWarning>();
  private readonly lateStart: LateStart | undefined;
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
    options: GcodeOptions,
  ) {
    this.counting = checkSize(source);
    this.interpreter = new Interpreter(options, {
      step: (step) => this.steps.push(step),
      warn: (line, text) => this.warn(line, text),
    });
    this.blocks = new BlockReader(this.interpreter, options.blockDelete);
    if ((options.startLine ?? 1) > 1) this.lateStart = new LateStart(this.interpreter, options);
  }

  /** The first warning of each kind, in the lines read so far. */
  get warnings(): GcodeWarning[] {
    return [...this.firstWarnings.values()];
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
      if (this.lateStart) yield* this.lateStart.prepare(this.source);
      yield* this.interpret();
      if (!this.hasCommands) throw new GcodeError(0, phrase("gcode.empty"));
      this.lateStart?.requireReached();
    } catch (error) {
      if (this.steps.length > 0) yield* this.flush();
      throw error;
    }
  }

  private *interpret(): Generator<Step[], void> {
    const { blocks, interpreter, lateStart } = this;
    let line = 0;
    for (const batch of lineBatches(this.source)) {
      for (const text of batch) {
        const start = ++line === lateStart?.line ? lateStart : undefined;
        if (start) {
          yield* this.flush();
          start.arrive();
        }
        const block = blocks.read(text, line);
        if (start) this.steps = start.approach(block);
        this.runBlock(block);
        if (this.closedByPercent || interpreter.ended) return yield* this.flush();
        if (this.steps.length >= MAX_CHUNK_STEPS) yield* this.flush();
      }
      yield* this.flush();
    }
    if (this.openedByPercent) {
      throw new GcodeError(line, phrase("gcode.noEnd"));
    }
  }

  /** Yields at least once. A drilling cycle can fill several chunks from one line. */
  private *flush(): Generator<Step[], void> {
    const made = this.steps;
    this.steps = [];
    const steps = this.lateStart?.filter(made) ?? made;
    do yield steps.splice(0, MAX_CHUNK_STEPS);
    while (steps.length > 0);
  }

  private warn(line: number, reason: Phrase): void {
    if (this.firstWarnings.has(reason.key)) return;
    this.firstWarnings.set(reason.key, { line, text: about(phrase("prefix.line", { line }), reason) });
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
