// One owner for each library. The lock is a listening socket, which the system frees when its owner dies.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { MotionError } from "../contract/errors";
import { ignoringErrors } from "../contract/ignoring-errors";
import { phrase, type Phrase } from "../contract/phrase";
import { canonicalPath } from "../driver/canonical-path";
import { OWNER_VARIABLE } from "../driver/orphan-process";

const RETRY_MS = 50;
const ANSWER_MS = 500;
/** Node.js versions pad a shorter abstract name differently, and would not see each other's lock. */
const ABSTRACT_NAME_BYTES = 108;
const IS_WINDOWS = process.platform === "win32";

/** Read at the start, because a process gets a new parent when its parent dies. */
const SIGNATURE = `${process.pid} ${process.env[OWNER_VARIABLE] ?? process.ppid}`;

function addressOf(name: string): string {
  return IS_WINDOWS ? `\\\\.\\pipe\\${name}` : `\0${name}`.padEnd(ABSTRACT_NAME_BYTES, "\0");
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

/** Resolves to the owner's signature, or to an empty text if the owner does not answer. */
function askOwner(address: string): Promise<string> {
  return new Promise((resolve) => {
    if (IS_WINDOWS && pipeState(address) !== "open") return resolve("");
    const socket = connect(address);
    const finish = (answer: string): void => {
      socket.destroy();
      resolve(answer);
    };
    socket.setTimeout(ANSWER_MS, () => finish(""));
    socket.on("data", (answer) => finish(answer.toString()));
    socket.on("end", () => finish(""));
    socket.on("error", () => finish(""));
  });
}

async function tryToListen(address: string, signature: string): Promise<Server | undefined> {
  // Windows refuses a second listener on a pipe, but Wine does not.
  if (IS_WINDOWS && pipeState(address) !== "absent") return undefined;
  const server = createServer((socket) => {
    socket.unref().on("error", () => socket.destroy());
    socket.end(signature, () => socket.destroy());
  });
  try {
    await once(server.listen({ path: address, exclusive: true }), "listening");
    // If an accept fails, one caller gets no answer, but the lock still holds.
    return server.unref().on("error", () => undefined);
  } catch (error) {
    if (isCode(error, "EADDRINUSE")) return undefined;
    throw error;
  }
}

async function describeOwner(library: string, address: string, ownerFile: string): Promise<Phrase> {
  const signature = (await askOwner(address)) || ignoringErrors(() => readFileSync(ownerFile, "utf8"));
  const [, pid, parentPid, doctor] = /^(\d+) (\d+)( doctor)?$/.exec(signature ?? "") ?? [];
  if (!pid || !parentPid) return phrase("process.lockedByUnknown", { library });
  if (doctor) return phrase("process.lockedByDoctor", { library, pid: parentPid });
  return phrase("process.lockedByNodeRed", { library, pid, parentPid });
}

/** Waits until this process has the lock. Returns a function that releases it. */
export async function lockLibrary(
  libraryPath: string,
  { waitMs, owner }: { waitMs: number; owner?: "doctor" },
): Promise<() => void> {
  // Other systems have no socket that is freed with its owner, and no real card either.
  if (!IS_WINDOWS && process.platform !== "linux") return () => undefined;
  const signature = owner ? `${SIGNATURE} ${owner}` : SIGNATURE;
  const hash = createHash("sha256").update(canonicalPath(libraryPath, process.platform)).digest("hex");
  const name = `pcx-m114-${hash.slice(0, 24)}`;
  const address = addressOf(name);
  // The file only names an owner that hangs and cannot answer, so the lock works without it.
  const ownerFile = join(tmpdir(), `${name}.owner`);
  const removeOwnerFile = (): void => ignoringErrors(() => rmSync(ownerFile, { force: true }));
  const deadline = performance.now() + waitMs;
  for (;;) {
    const server = await tryToListen(address, signature).catch((error: unknown) => {
      throw new MotionError(
        "CARD_OFFLINE",
        phrase("process.lockFailed", { library: libraryPath, error: MotionError.from(error).text }),
      );
    });
    if (server) {
      removeOwnerFile();
      ignoringErrors(() => writeFileSync(ownerFile, signature, { flag: "wx" }));
      process.once("exit", removeOwnerFile);
      return () => {
        if (!server.listening) return;
        process.off("exit", removeOwnerFile);
        removeOwnerFile();
        server.close();
      };
    }
    if (performance.now() >= deadline) {
      throw new MotionError("CARD_OFFLINE", await describeOwner(libraryPath, address, ownerFile));
    }
    await sleep(RETRY_MS);
  }
}
