// The package's folder in Node-RED's user folder.
import { join, resolve } from "node:path";
import { MotionError } from "../contract/errors";
import { phrase } from "../contract/phrase";
import { JsonFile, type FileFormat } from "./json-file";

const MAX_WAITING_WRITES = 1024;

/** The part of `RED.settings` that matters here. */
export interface FolderSettings {
  readonly userDir?: string;
  readonly readOnly?: boolean;
}

export class UserFolder {
  private static readonly known = new Map<string, UserFolder>();
  private lastWrite: Promise<unknown> = Promise.resolve();
  private waitingWrites = 0;

  /** All nodes get the same object, so that their writes take turns, also across a deploy. */
  static of({ userDir, readOnly = false }: FolderSettings): UserFolder | undefined {
    if (!userDir) return undefined;
    const key = `${readOnly} ${userDir}`;
    let folder = this.known.get(key);
    if (!folder) this.known.set(key, (folder = new UserFolder(resolve(userDir, "m114"), readOnly)));
    return folder;
  }

  static require(settings: FolderSettings): UserFolder {
    const folder = this.of(settings);
    if (!folder) throw new MotionError("NOT_SUPPORTED", phrase("store.noUserFolder"));
    return folder;
  }

  private constructor(
    readonly path: string,
    private readonly readOnly: boolean,
  ) {}

  /** Resolves when the writes that were asked for so far have ended. Undefined if there are none. */
  get writing(): Promise<unknown> | undefined {
    return this.waitingWrites > 0 ? this.lastWrite : undefined;
  }

  /** Keep the file, since it caches its content. */
  file<Content>(name: string, format: FileFormat<Content>): JsonFile<Content> {
    return new JsonFile(join(this.path, name), format, this);
  }

  requireWritable(): void {
    if (this.readOnly) throw new MotionError("NOT_SUPPORTED", phrase("store.readOnly"));
  }

  /** Runs the writes one at a time, in the order of the calls. */
  async inTurn<Result>(write: () => Promise<Result>): Promise<Result> {
    if (this.waitingWrites >= MAX_WAITING_WRITES)
      throw new MotionError("QUEUE_FULL", phrase("store.tooManyWrites", { limit: MAX_WAITING_WRITES }));
    this.waitingWrites++;
    const result = this.lastWrite.then(write).finally(() => this.waitingWrites--);
    this.lastWrite = result.catch(() => undefined);
    return result;
  }
}
