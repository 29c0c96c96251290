// One versioned JSON file of a user's data, which the user may also edit by hand.
import { readFileSync, statSync } from "node:fs";
import { decodeUnicode } from "../contract/decode-text";
import { MotionError, refuse, withPrefix } from "../contract/errors";
import { integer } from "../contract/fields";
import { phrase, type Phrase } from "../contract/phrase";
import { writeAtomically } from "./atomic-write";
import { objectAt, parseJson, type JsonObject } from "./json-text";

const MAX_MIB = 1;
/** File times are as coarse as this on FAT, so a file that is younger may change and keep its time. */
const TIME_STEP_MS = 2000;
const MAX_ATTEMPTS = 5;
const VERSION = integer({ min: 1 }).default(1);

export interface FileFormat<Content> {
  /** The version that is written, and the newest that is read. A file without one has version 1. */
  readonly version: number;
  /** Throws an error that names the path of a wrong property. */
  read(json: JsonObject): Content;
}

/** Returns the file's new JSON, or undefined to leave the file as it is. It may be called more than once. */
export type Change<Content> = (old: Content | undefined) => JsonObject | undefined;

interface Folder {
  inTurn<Result>(write: () => Promise<Result>): Promise<Result>;
  requireWritable(): void;
}

export function requireSize(bytes: number): void {
  if (bytes > MAX_MIB * 2 ** 20)
    throw new MotionError("OUT_OF_RANGE", phrase("store.tooLarge", { limit: MAX_MIB }));
}

export function readFormat<Content>(format: FileFormat<Content>, value: unknown): Content {
  const json = objectAt(phrase("store.content"), value);
  const version = VERSION.readSetting("version", json.version);
  if (version <= format.version) return format.read(json);
  throw new MotionError("NOT_SUPPORTED", phrase("store.newerVersion", { version, known: format.version }));
}

export function diskError(key: "store.notRead" | "store.notWritten", error: unknown): MotionError {
  if (error instanceof MotionError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  return new MotionError("INVALID_INPUT", phrase(key, { reason: code ?? message }));
}

/** Get one from `UserFolder.file`. Every error names the file. */
export class JsonFile<Content> {
  private cache: { stamp: string | undefined; bytes: Buffer; content: Content } | undefined;
  private readonly prefix: Phrase;

  constructor(
    readonly path: string,
    private readonly format: FileFormat<Content>,
    private readonly folder: Folder,
  ) {
    this.prefix = phrase("store.prefix.file", { file: path });
  }

  /** The content as it is on the disk now, or undefined if there is no file. Throws for a broken file. */
  read(): Content | undefined {
    try {
      this.cache = this.readIfChanged();
      return this.cache?.content;
    } catch (error) {
      throw diskError("store.notRead", error).about(this.prefix);
    }
  }

  /**
   * Changes run one at a time, each on the result of the last. A broken file is never replaced, and the
   * version before the change is kept as `<file>.bak`. Resolves to false if `change` left the file as it is.
   */
  update(change: Change<Content>): Promise<boolean> {
    return this.folder.inTurn(() => this.updateNow(change));
  }

  /** Like `update`, for a caller that is in its turn already. */
  async updateNow(change: Change<Content>): Promise<boolean> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const json = change(this.read());
      if (!json) return false;
      this.folder.requireWritable();
      const old = this.cache?.bytes;
      const bytes = withPrefix(this.prefix, () => this.encode(json));
      // To write the same again would cost the previous version.
      if (old?.equals(bytes)) return true;
      const isNotEdited = (): boolean => (this.read() === undefined ? !old : this.cache?.bytes === old);
      try {
        if (old) await writeAtomically(`${this.path}.bak`, old);
        if (await writeAtomically(this.path, bytes, isNotEdited)) return true;
      } catch (error) {
        throw error instanceof MotionError ? error : diskError("store.notWritten", error).about(this.prefix);
      }
    }
    throw new MotionError("BUSY", phrase("store.keepsChanging")).about(this.prefix);
  }

  private readIfChanged(): typeof this.cache {
    const { cache, path } = this;
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    const { ino, size, mtimeMs, ctimeMs } = stats;
    const isSettled = Math.abs(Date.now() - Math.max(mtimeMs, ctimeMs)) > TIME_STEP_MS;
    const stamp = isSettled ? `${ino} ${size} ${mtimeMs} ${ctimeMs}` : undefined;
    if (stamp !== undefined && stamp === cache?.stamp) return cache;
    requireSize(size);
    const bytes = readFileSync(path);
    return cache?.bytes.equals(bytes) ? { ...cache, stamp } : { stamp, bytes, content: this.decode(bytes) };
  }

  private decode(bytes: Buffer): Content {
    return readFormat(this.format, parseJson(decodeUnicode(bytes) ?? refuse(phrase("store.notUnicode"))));
  }

  /** Nothing is written that could not be read back. */
  private encode(json: JsonObject): Buffer {
    const { version } = this.format;
    const bytes = Buffer.from(
      `${JSON.stringify(Object.assign({ version, ...json }, { version }), undefined, 2)}\n`,
    );
    requireSize(bytes.length);
    this.decode(bytes);
    return bytes;
  }
}
