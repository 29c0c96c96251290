// Tells the user what a reset does before the library is opened, and asks in a terminal whether it may be done.
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { RESET_WARNING, type Options } from "./options";

const QUESTION = "Reset the cards and read their axes? y: yes, n: only list them, Ctrl-C: leave. ";

/** Resolves to undefined if the user quits. The library must then not be opened at all. */
export async function resetAllowed(
  { simulator, allowReset, pulses }: Options,
  signal: AbortSignal,
  input: Readable & { isTTY?: boolean } = process.stdin,
  // Standard output may be going to a file.
  terminal: Writable = process.stderr,
): Promise<boolean | undefined> {
  if (!simulator) terminal.write(`${RESET_WARNING}\n\n`);
  if (allowReset || pulses || !input.isTTY) return allowReset;
  const lines = createInterface({ input, terminal: false, signal });
  terminal.write(QUESTION);
  try {
    for await (const line of lines) {
      if (/^(y|yes|n|no)$/i.test(line.trim())) return /y/i.test(line);
      terminal.write(QUESTION);
    }
    return undefined;
  } finally {
    lines.close();
    terminal.write("\n");
  }
}
