// The driver process's end of the channel: Node.js's own if it was forked, or an `OrphanProcess`'s pipe.
import type { EventEmitter } from "node:events";
import { Socket } from "node:net";
import type { FromDriver } from "../contract/protocol";
import { readJsonLines, writeJsonLine } from "../driver/json-lines";
import { OWNER_VARIABLE, PIPE_FD, type LastMessage } from "../driver/orphan-process";
import { flightRecorder } from "./recorder";

/** Makes the pipe show on `process` as Node.js's own channel does: as "message", "disconnect" and `connected`. */
function openPipe(): Socket {
  const pipe = new Socket({ fd: PIPE_FD, allowHalfOpen: true });
  const events: EventEmitter = process;
  const disconnect = (): void => {
    if (!process.connected) return;
    Object.assign(process, { connected: false });
    events.emit("disconnect");
  };
  Object.assign(process, { connected: true });
  readJsonLines(pipe, (message) => events.emit("message", message));
  // After the messages that came before the end.
  for (const event of ["end", "error"]) pipe.on(event, () => setImmediate(disconnect));
  process.on("exit", (exitCode) => writeJsonLine(pipe, { exitCode } satisfies LastMessage));
  return pipe;
}

const pipe = !process.send && OWNER_VARIABLE in process.env ? openPipe() : undefined;

/** Ignores a closed channel, because the driver process must still stop the machine. */
export function send(message: FromDriver, onSent = (): void => undefined): void {
  if (!process.connected) onSent();
  else if (pipe) writeJsonLine(pipe, message, onSent);
  else process.send?.(message, undefined, undefined, () => onSent());
}

/** Resolves when the message has left this process, or cannot be sent. */
export function sendAndWait(message: FromDriver): Promise<void> {
  return new Promise((resolve) => send(message, resolve));
}

/** Node-RED keeps a copy of the flight record, which survives the end of this process. */
export function sendRecord(): void {
  const entries = flightRecorder.takeUnsent();
  if (entries.length > 0) send({ kind: "record", entries });
}

/** Calls `shutDown` when the parent process is gone, or this process is told to end. */
export function onShutdown(shutDown: () => void): void {
  // A service manager signals all of Node-RED's processes at once, and the axes must still be stopped.
  for (const event of ["disconnect", "SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, () => shutDown());
}
