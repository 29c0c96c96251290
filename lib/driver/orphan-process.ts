// PM2 and NSSM stop Node-RED by killing its whole process tree. A process whose parent has already ended is in no
// such tree, so a launcher starts the driver process and ends at once.
import { spawn, type ChildProcess } from "node:child_process";
import { EventEmitter } from "node:events";
import type { Socket } from "node:net";
import { join } from "node:path";
import { readJsonLines, writeJsonLine } from "./json-lines";

/** The file descriptor of the message pipe. Node.js's own channel would be taken by the launcher. */
export const PIPE_FD = 3;
/** The environment variable that gives an orphan the id of the process that it serves. */
export const OWNER_VARIABLE = "M114_OWNER_PID";

const LAUNCHER = join(__dirname, "launcher.js");

/** An orphan's last message. Only a parent can ask the system for an exit code, so a crash leaves none. */
export interface LastMessage {
  exitCode: number;
}

/** Works like a forked `ChildProcess`. */
export class OrphanProcess extends EventEmitter {
  readonly channel: Socket | undefined;
  exitCode: number | null = null;
  private readonly launcher: ChildProcess;
  private orphanPid: number | undefined;
  private killed = false;

  constructor(node: string, args: readonly string[], errorOutput: number | "ignore") {
    super();
    const launcher = (this.launcher = spawn(node, [LAUNCHER, ...args], {
      detached: true,
      windowsHide: true,
      env: { ...process.env, [OWNER_VARIABLE]: String(process.pid) },
      // Without "overlapped", a waiting read would block each write on Windows.
      stdio: ["ignore", "pipe", errorOutput, "overlapped"],
    }));
    launcher.on("error", (error) => this.emit("error", error));
    if (launcher.pid === undefined) return;
    launcher.stdout
      ?.on("error", () => undefined)
      .on("data", (text) => {
        this.orphanPid = Number(/\d+$/.exec(String(text))?.[0]) || this.orphanPid;
        if (this.killed) this.kill();
      });
    this.channel = launcher.stdio[PIPE_FD] as Socket;
    this.channel.on("error", () => undefined);
    readJsonLines(this.channel, (message) => {
      if ("exitCode" in message) this.exitCode = (message as LastMessage).exitCode;
      else this.emit("message", message);
    });
    // This waits for the pipe too, which the system closes when the orphan ends.
    launcher.on("close", (code, signal) => setImmediate(() => this.onEnd(code, signal)));
  }

  get pid(): number | undefined {
    return this.orphanPid ?? this.launcher.pid;
  }

  get connected(): boolean {
    return this.channel?.writable ?? false;
  }

  send(message: object, onSent?: () => void): void {
    if (this.channel) writeJsonLine(this.channel, message, onSent);
    else onSent?.();
  }

  kill(): void {
    this.killed = true;
    if (this.orphanPid === undefined) return void this.launcher.kill("SIGKILL");
    try {
      // Once the pipe has closed, the id may be another program's.
      if (!this.channel?.destroyed) process.kill(this.orphanPid, "SIGKILL");
    } catch {
      // It has just ended by itself.
    }
  }

  ref(): void {
    this.launcher.ref();
  }

  unref(): void {
    this.launcher.unref();
  }

  private onEnd(launcherCode: number | null, launcherSignal: string | null): void {
    const launched = this.orphanPid !== undefined;
    if (!launched) this.exitCode = launcherCode;
    for (const event of ["exit", "close"]) this.emit(event, this.exitCode, launched ? null : launcherSignal);
  }
}
