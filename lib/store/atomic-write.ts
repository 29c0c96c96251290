// Replaces a file so that a kill or a power cut at any moment leaves the old content or the new one.
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** On Windows a rename fails while a virus scanner or an indexer has either file open. */
const LOCKED = ["EPERM", "EACCES", "EBUSY"];
const RETRY_DELAYS_MS = [10, 20, 50, 100, 200, 400, 800, 1600];
/** No write takes this long, so an older temporary file is one that a kill left behind. */
const ABANDONED_AFTER_MS = 60_000;

async function renameWhenUnlocked(from: string, to: string, isStillWanted: () => boolean): Promise<boolean> {
  for (let attempt = 0; isStillWanted(); attempt++) {
    try {
      await rename(from, to);
      return true;
    } catch (error) {
      const delay = RETRY_DELAYS_MS[attempt];
      if (delay === undefined || !LOCKED.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      await sleep(delay);
    }
  }
  return false;
}

async function flush(path: string, content?: Uint8Array): Promise<void> {
  const file = await open(path, content ? "w" : "r");
  try {
    if (content) await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
}

async function removeAbandoned(path: string): Promise<void> {
  for (const name of await readdir(dirname(path))) {
    if (/^(.*)\.\d+\.tmp$/.exec(name)?.[1] !== basename(path)) continue;
    const temporary = join(dirname(path), name);
    if (Date.now() - (await stat(temporary)).mtimeMs > ABANDONED_AFTER_MS) await rm(temporary);
  }
}

/** `isStillWanted` is asked just before the file is replaced. Returns its answer. */
export async function writeAtomically(
  path: string,
  content: Uint8Array,
  isStillWanted = (): boolean => true,
): Promise<boolean> {
  const temporary = `${path}.${process.pid}.tmp`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await flush(temporary, content);
    if (!(await renameWhenUnlocked(temporary, path, isStillWanted))) return false;
  } finally {
    await rm(temporary, { force: true }).catch(() => undefined);
  }
  // The new name lasts through a power cut once the folder is flushed. Windows cannot flush a folder.
  await flush(dirname(path)).catch(() => undefined);
  await removeAbandoned(path).catch(() => undefined);
  return true;
}
