// One owner for each library. The lock is a listening socket, which the system frees when its owner dies.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { canonicalPath } from "../client/computer";
import { MotionError } from "../contract/errors";
import { messageOf } from "../driver/errors";

const RETRY_MS = 50;
const ANSWER_MS = 500;
/** Node.js versions pad a shorter abstract name differently, and would not see each other's lock. */
const ABSTRACT_NAME_BYTES = 108;
const IS_PIPE = process.platform === "win32";
const IS_FILE_SOCKET = !IS_PIPE && process.platform !== "linux";

/** Read at the start: a process whose parent has died is given another. */
const SIGNATURE = `${process.pid} ${process.ppid}`;

function addressOf(name: string): string {
  if (IS_FILE_SOCKET) return join(tmpdir(), `${name}.sock`);
  return IS_PIPE ? `\\\\.\\pipe\\${name}` : `\0${name}`.padEnd(ABSTRACT_NAME_BYTES, "\0");
}

function isCode(error: unknown, code: string): boolean {
  return (error as NodeJS.ErrnoException).code === code;
}

/** Unlike a connection, this never waits for a pipe whose owner hangs. */
function pipeState(address: string): "absent" | "open" | "busy" {
  try {
    closeSync(openSync(address, "r+"));
    return "open";
  } catch (error) {
    return isCode(error, "ENOENT") ? "absent" : "busy";
  }
}

/** The owner's signature; empty if it does not answer; undefined if nobody listens. */
function askOwner(address: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    if (IS_PIPE && pipeState(address) !== "open") return resolve("");
    const socket = connect(address);
    const finish = (answer?: string): void => {
      socket.destroy();
      resolve(answer);
    };
    socket.setTimeout(ANSWER_MS, () => finish(""));
    socket.on("data", (answer) => finish(answer.toString()));
    socket.on("end", () => finish(""));
    socket.on("error", (error) => finish(isCode(error, "ECONNREFUSED") ? undefined : ""));
  });
}

async function tryToListen(address: string, signature: string): Promise<Server | undefined> {
  // Windows refuses a second listener on a pipe, but Wine does not.
  if (IS_PIPE && pipeState(address) !== "absent") return undefined;
  // Only a socket file outlives its owner.
  if (IS_FILE_SOCKET && (await askOwner(address)) === undefined) rmSync(address, { force: true });
  const server = createServer((socket) => {
    socket.unref().on("error", () => socket.destroy());
    socket.end(signature, () => socket.destroy());
  });
  try {
    await once(server.listen({ path: address, exclusive: true }), "listening");
    // A failed accept costs one asker its answer, and the lock holds.
    return server.unref().on("error", () => undefined);
  } catch (error) {
    if (isCode(error, "EADDRINUSE")) return undefined;
    throw error;
  }
}

/** The note only names an owner that hangs and cannot answer, so the lock works without it. */
function withNote<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

async function describeOwner(address: string, note: string): Promise<string> {
  const signature = (await askOwner(address)) || withNote(() => readFileSync(note, "utf8"));
  const [, pid, parent, doctor] = /^(\d+) (\d+)( doctor)?$/.exec(signature ?? "") ?? [];
  if (doctor) return `m114-doctor, with process id ${parent}. Wait until it has ended`;
  const owner = pid
    ? `process ${pid}, the driver of the Node-RED with process id ${parent}`
    : "another process";
  return `${owner}. Stop that Node-RED, or remove the card from its flows`;
}

/** Waits until this process alone has the library. The result lets it go. */
export async function lockLibrary(
  libraryPath: string,
  { waitMs, owner }: { waitMs: number; owner?: "doctor" },
): Promise<() => void> {
  const signature = owner ? `${SIGNATURE} ${owner}` : SIGNATURE;
  const hash = createHash("sha256").update(canonicalPath(libraryPath, process.platform)).digest("hex");
  const name = `pcx-m114-${hash.slice(0, 24)}`;
  const address = addressOf(name);
  const note = join(tmpdir(), `${name}.owner`);
  const removeNote = (): void => withNote(() => rmSync(note, { force: true }));
  const deadline = performance.now() + waitMs;
  for (;;) {
    const server = await tryToListen(address, signature).catch((error: unknown) => {
      throw new MotionError(
        "CARD_OFFLINE",
        `The library "${libraryPath}" could not be reserved (${messageOf(error)}). ` +
          "Let Node-RED's user make local sockets and pipes.",
      );
    });
    if (server) {
      removeNote();
      withNote(() => writeFileSync(note, signature, { flag: "wx" }));
      process.once("exit", removeNote);
      return () => {
        if (!server.listening) return;
        process.off("exit", removeNote);
        removeNote();
        server.close();
      };
    }
    if (performance.now() >= deadline) {
      throw new MotionError(
        "CARD_OFFLINE",
        `The library "${libraryPath}" is in use by ${await describeOwner(address, note)}.`,
      );
    }
    await sleep(RETRY_MS);
  }
}
