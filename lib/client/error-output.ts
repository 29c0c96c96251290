// Keeps what a driver process writes to its standard error. It goes to a file, because a pipe blocks its writer
// when it is full, and fails when its reader has died. Neither may happen to the process that stops the machine.
import { randomUUID } from "node:crypto";
import { closeSync, fstatSync, ftruncateSync, openSync, readSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ignoringErrors } from "../contract/ignoring-errors";

const MAX_FILE_BYTES = 1 << 20;
const READ_BYTES = 16_384;
const MAX_TEXT_LENGTH = 500;
/** Lines of a JavaScript or native stack trace, and Node.js's marker under a line of source. */
const TRACE_LINE = /^\s*(at |\d+: (0x)?[\da-f]{6}|\^+\s*$)/i;

function endOf(file: number): string {
  const bytes = Buffer.alloc(READ_BYTES);
  const length = readSync(file, bytes, 0, READ_BYTES, Math.max(0, fstatSync(file).size - READ_BYTES));
  return bytes.toString("utf8", 0, length);
}

/** Never throws: without a temporary folder, the process starts all the same and its output is lost. */
export class ErrorOutput {
  /** The file for the process. It appends, and on Windows such a handle cannot shorten the file. */
  writer: number | undefined;
  private reader: number | undefined;
  private beforeCut = "";

  constructor() {
    const path = join(tmpdir(), `pcx-m114-${randomUUID()}.log`);
    ignoringErrors(() => {
      this.reader = openSync(path, "wx+", 0o600);
      this.writer = openSync(path, "a");
      // The file lasts while it is open, so nothing is left behind, however the processes end.
      rmSync(path);
    });
  }

  /** Keeps a talkative library from filling the disk. */
  limitSize(): void {
    this.use((file) => {
      if (fstatSync(file).size <= MAX_FILE_BYTES) return;
      this.beforeCut = endOf(file);
      ftruncateSync(file);
    });
  }

  /** Closes the file, and returns its last words on one line. */
  close(): string {
    const text = this.use((file) => this.beforeCut + endOf(file));
    this.use((file) => [file, this.writer].forEach((one) => one !== undefined && closeSync(one)));
    this.reader = undefined;
    const lines = (text ?? "").split("\n").filter((line) => !TRACE_LINE.test(line));
    return lines
      .join(" ")
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim()
      .slice(-MAX_TEXT_LENGTH);
  }

  private use<Result>(action: (file: number) => Result): Result | undefined {
    const { reader } = this;
    return reader === undefined ? undefined : ignoringErrors(() => action(reader));
  }
}
