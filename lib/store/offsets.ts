// Each machine's work offsets and tool lengths, in one file beside the recipes.
import { refuse } from "../contract/errors";
import { describeValue, number } from "../contract/fields";
import { phrase } from "../contract/phrase";
import { WORK_OFFSETS, type WorkOffsetName } from "../contract/program";
import { tidy, type Coordinates } from "./grid";
import type { FileFormat, JsonFile } from "./json-file";
import { objectAt, type JsonObject } from "./json-text";
import { keyOf, requireName } from "./names";
import type { UserFolder } from "./user-folder";

/** The same limit as for a number in G-code. */
export const OFFSET = number({ min: -1e9, max: 1e9 });

/** A machine's values, in the units of its axes. They never change once they are made. */
export interface Offsets {
  /** Each origin in machine coordinates, by axis name. */
  readonly workOffsets: Readonly<Partial<Record<WorkOffsetName, Coordinates>>>;
  /** By tool number. */
  readonly toolLengths: Readonly<Record<number, number>>;
}

export const NO_OFFSETS: Offsets = { workOffsets: {}, toolLengths: {} };

/** Undefined for an axis that has no offset. */
export function offsetOf(offsets: Offsets, name: WorkOffsetName, axis: string): number | undefined {
  return Object.entries(offsets.workOffsets[name] ?? {}).find(([other]) => keyOf(other) === keyOf(axis))?.[1];
}

function tidied(values: Readonly<Record<string, number>> = {}): Record<string, number> {
  return Object.fromEntries(
    Object.entries(values).map(([key, value]) => [key, tidy(OFFSET.read(key, value))]),
  );
}

/** The axes and tools that `change` does not name keep their values. */
export function changed(old: Offsets, change: Partial<Offsets>): Offsets {
  const workOffsets = { ...old.workOffsets };
  for (const name of WORK_OFFSETS) {
    const origin = change.workOffsets?.[name];
    if (!origin) continue;
    const keys = Object.keys(origin).map(keyOf);
    const kept = Object.entries(workOffsets[name] ?? {}).filter(([axis]) => !keys.includes(keyOf(axis)));
    const entries = [...kept, ...Object.entries(tidied(origin))];
    workOffsets[name] = Object.fromEntries(entries.sort(([one], [other]) => one.localeCompare(other)));
  }
  return { ...old, workOffsets, toolLengths: { ...old.toolLengths, ...tidied(change.toolLengths) } };
}

/** Reads each property, under the name that `spell` gives it. A misspelt or repeated name would lose a value. */
function readEach<Value>(
  path: string,
  json: unknown,
  spell: (name: string) => string | undefined,
  read: (path: string, value: unknown) => Value,
): Record<string, Value> {
  const seen = new Set<string>();
  const entries = Object.entries(objectAt(path, json === undefined ? {} : json)).map(([given, value]) => {
    requireName(path, given);
    const name =
      spell(given.trim()) ?? refuse(phrase("offsets.badName", { path, name: describeValue(given) }));
    if (seen.has(keyOf(name))) refuse(phrase("offsets.nameTwice", { path, name: describeValue(given) }));
    seen.add(keyOf(name));
    return [name, read(`${path}.${given}`, value)] as const;
  });
  return Object.fromEntries(entries);
}

function readOffsets(path: string, value: unknown): Offsets {
  const json = objectAt(path, value);
  const unknown = Object.keys(json).find((name) => !Object.hasOwn(NO_OFFSETS, name));
  if (unknown !== undefined) refuse(phrase("offsets.badName", { path, name: describeValue(unknown) }));
  const readNumber = (at: string, given: unknown): number => OFFSET.read(at, given);
  return {
    workOffsets: readEach(
      `${path}.workOffsets`,
      json.workOffsets,
      (name) => WORK_OFFSETS.find((known) => known === name.toUpperCase()),
      (at, origin) => readEach(at, origin, String, readNumber),
    ),
    toolLengths: readEach(
      `${path}.toolLengths`,
      json.toolLengths,
      (name) => /^0*([1-9]\d{0,8})$/.exec(name)?.[1],
      readNumber,
    ),
  };
}

interface OffsetsContent {
  readonly json: JsonObject;
  readonly machines: Readonly<Record<string, Offsets>>;
}

const FORMAT: FileFormat<OffsetsContent> = {
  version: 1,
  read: (json) => ({
    json,
    machines: readEach(
      "machines",
      // Without this property, the file is some other file or has a misspelt name in it.
      json.machines ?? null,
      (name) => (/^(card \d+|machine .+)$/i.test(name) ? name.toLowerCase() : undefined),
      readOffsets,
    ),
  }),
};

/** Reads are synchronous, and see the disk as it is now. `machine` is a `machineKey`. */
export class OffsetStore {
  private static readonly known = new WeakMap<UserFolder, OffsetStore>();
  private readonly file: JsonFile<OffsetsContent>;
  /** By machine, the changes whose write has not begun. */
  private readonly waiting = new Map<string, { changes: Offsets; written: Promise<unknown> }>();

  static in(folder: UserFolder): OffsetStore {
    let store = this.known.get(folder);
    if (!store) this.known.set(folder, (store = new OffsetStore(folder)));
    return store;
  }

  private constructor(private readonly folder: UserFolder) {
    this.file = folder.file("offsets.json", FORMAT);
  }

  /** Throws for a broken file. */
  read(machine: string): Offsets {
    return this.file.read()?.machines[machine] ?? NO_OFFSETS;
  }

  /** Changes that wait share one write, since a program can set offsets faster than a disk stores them. */
  async change(machine: string, change: Partial<Offsets>): Promise<void> {
    const changes = changed(this.waiting.get(machine)?.changes ?? NO_OFFSETS, change);
    const written = this.waiting.get(machine)?.written ?? this.folder.inTurn(() => this.write(machine));
    this.waiting.set(machine, { changes, written });
    try {
      await written;
    } finally {
      // A write that was refused its turn.
      if (this.waiting.get(machine)?.written === written) this.waiting.delete(machine);
    }
  }

  private write(machine: string): Promise<boolean> {
    const changes = this.waiting.get(machine)?.changes ?? NO_OFFSETS;
    this.waiting.delete(machine);
    return this.file.updateNow((old) => ({
      ...old?.json,
      machines: { ...old?.machines, [machine]: changed(old?.machines[machine] ?? NO_OFFSETS, changes) },
    }));
  }
}
