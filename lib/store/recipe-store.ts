// The recipes in the user folder, and each machine's choice among them.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { refuse, withPrefix } from "../contract/errors";
import { describeValue, text } from "../contract/fields";
import { phrase } from "../contract/phrase";
import type { DecimalMark } from "./cell-numbers";
import { Recipe } from "./recipe";
import { RECIPE_FORMAT, type RecipeContent } from "./recipe-format";
import { recipeFrom } from "./recipe-input";
import { diskError, type FileFormat, type JsonFile } from "./json-file";
import { objectAt, type JsonObject } from "./json-text";
import { isRecipeName, keyOf, requireRecipeName } from "./names";
import type { UserFolder } from "./user-folder";

const DEFAULT_RECIPE = "default";
const FOLDER = "recipes";
const MAX_CACHED_FILES = 64;
const NAME = text();

interface Choices {
  readonly json: JsonObject;
  readonly byMachine: ReadonlyMap<string, string>;
}

const CHOICES_FORMAT: FileFormat<Choices> = {
  version: 1,
  read(json) {
    const entries = Object.entries(objectAt("current", json.current ?? {}));
    return {
      json,
      byMachine: new Map(entries.map(([key, name]) => [key, NAME.read(`current.${key}`, name)])),
    };
  },
};

interface WriteOptions {
  readonly ifMissing?: boolean;
  readonly decimal?: DecimalMark;
}

interface RecipeFile {
  readonly name: string;
  readonly file: JsonFile<RecipeContent>;
}

/** Reads are synchronous, and see the disk as it is now. */
export class RecipeStore {
  private static readonly known = new WeakMap<UserFolder, RecipeStore>();
  private readonly choices: JsonFile<Choices>;
  /** By `keyOf` the recipe's name. */
  private readonly cached = new Map<string, RecipeFile>();

  static in(folder: UserFolder): RecipeStore {
    let store = this.known.get(folder);
    if (!store) this.known.set(folder, (store = new RecipeStore(folder)));
    return store;
  }

  private constructor(private readonly folder: UserFolder) {
    this.choices = folder.file("current-recipes.json", CHOICES_FORMAT);
  }

  list(): string[] {
    return this.files().map(({ name }) => name);
  }

  /** Undefined if there is no such recipe. Throws for a broken one. */
  find(name: string): Recipe | undefined {
    const { name: spelled, file } = this.fileOf(name);
    const content = file.read();
    return content && new Recipe(spelled, content);
  }

  read(name: string): Recipe {
    return this.find(name) ?? this.refuseMissing(name);
  }

  refuseMissing(name: string): never {
    refuse(phrase("recipe.missing", { name: describeValue(name), folder: join(this.folder.path, FOLDER) }));
  }

  /** `value` is what `recipeFrom` takes. Resolves to false if `ifMissing` kept the old recipe. */
  async write(name: string, value: unknown, { ifMissing, decimal }: WriteOptions = {}): Promise<boolean> {
    requireRecipeName(name.trim());
    const content = withPrefix(phrase("recipe.prefix", { name }), () => recipeFrom(value, decimal));
    const given = new Recipe(name, content);
    return this.update(name, (old) =>
      !old ? given.toJson() : ifMissing ? undefined : old.replacedBy(given),
    );
  }

  /** See `JsonFile.update`. */
  update(name: string, change: (old: Recipe | undefined) => JsonObject | undefined): Promise<boolean> {
    // An earlier write may create the file, under another spelling of the name.
    return this.folder.inTurn(() => {
      const { name: spelled, file } = this.fileOf(name);
      return file.updateNow((old) => change(old && new Recipe(spelled, old)));
    });
  }

  /** The name of a machine's current recipe. */
  chosenFor(machine: string): string {
    return this.choices.read()?.byMachine.get(machine) ?? DEFAULT_RECIPE;
  }

  /** Refuses a recipe that is missing or broken. Resolves to its name as its file spells it. */
  async choose(machine: string, name: string): Promise<string> {
    let spelled = name;
    await this.choices.update((old) => {
      spelled = this.read(name).name;
      if ((old?.byMachine.get(machine) ?? DEFAULT_RECIPE) === spelled) return undefined;
      return { ...old?.json, current: Object.fromEntries([...(old?.byMachine ?? []), [machine, spelled]]) };
    });
    return spelled;
  }

  private files(): { name: string; fileName: string }[] {
    const path = join(this.folder.path, FOLDER);
    try {
      return readdirSync(path)
        .sort()
        .map((fileName) => ({ name: /^(.*)\.json$/i.exec(fileName)?.[1]?.normalize() ?? "", fileName }))
        .filter(({ name }) => isRecipeName(name));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
      throw diskError("store.notRead", error).about(phrase("store.prefix.file", { file: path }));
    }
  }

  /** The file that has this name in any spelling, or else the one to create. */
  private fileOf(given: string): RecipeFile {
    const wanted = given.trim().normalize();
    requireRecipeName(wanted);
    const key = keyOf(wanted);
    const cached = this.cached.get(key);
    if (cached?.file.read()) return cached;
    const [one, other] = this.files().filter(({ name }) => keyOf(name) === key);
    if (one && other) refuse(phrase("recipe.sameName", { one: one.fileName, other: other.fileName }));
    const { name, fileName } = one ?? { name: wanted, fileName: `${wanted}.json` };
    const found = { name, file: this.folder.file(join(FOLDER, fileName), RECIPE_FORMAT) };
    if (this.cached.size >= MAX_CACHED_FILES) this.cached.clear();
    this.cached.set(key, found);
    return found;
  }
}
