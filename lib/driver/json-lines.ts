import type { Readable, Writable } from "node:stream";

/** Calls `receive` with each line's JSON. A last line that was cut short by its writer's death is dropped. */
export function readJsonLines(stream: Readable, receive: (message: object) => void): void {
  let unfinished = "";
  stream.setEncoding("utf8").on("data", (text: string) => {
    const lines = text.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    // One tick each, so that an error in one message's handler does not lose the others.
    for (const line of lines) process.nextTick(() => receive(JSON.parse(line) as object));
  });
}

/** `onSent` is also called if the pipe is broken. Throws if the message cannot be written as JSON. */
export function writeJsonLine(stream: Writable, message: object, onSent?: () => void): void {
  stream.write(`${JSON.stringify(message)}\n`, () => onSent?.());
}
