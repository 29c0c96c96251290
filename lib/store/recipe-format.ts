// Checks the JSON of a recipe, and indexes it by name.
import { isAll } from "../contract/axis-keys";
import { refuse } from "../contract/errors";
import { describeValue, integer, number } from "../contract/fields";
import { phrase } from "../contract/phrase";
import type { Coordinates } from "./grid";
import type { FileFormat } from "./json-file";
import { objectAt, type JsonObject } from "./json-text";
import { keyOf, requireName } from "./names";

const NUMBER = number();
const COUNT = integer({ min: 1, max: 1_000_000 });

export const SECTIONS = ["points", "grids", "values"] as const;

export interface Point {
  readonly name: string;
  readonly coordinates: Coordinates;
}

export interface Grid {
  readonly name: string;
  readonly corners: readonly string[];
  readonly count: readonly number[];
}

/** The maps go by `keyOf` a name. Nothing in it is changed once it is read. */
export interface RecipeContent {
  /** As it was given, with the properties that this release does not know. */
  readonly json: JsonObject;
  readonly points: ReadonlyMap<string, Point>;
  readonly grids: ReadonlyMap<string, Grid>;
  readonly values: ReadonlyMap<string, { readonly name: string; readonly value: number }>;
  /** The values, and the coordinates under names such as `first.z`. */
  readonly numbers: ReadonlyMap<string, number>;
}

/** Refuses a second use of a name. */
class UsedNames {
  private readonly paths = new Map<string, string>();

  add(name: string, path: string): string {
    const key = keyOf(name);
    const other = this.paths.get(key);
    if (other !== undefined) refuse(phrase("recipe.sameName", { one: other, other: path }));
    this.paths.set(key, path);
    return key;
  }
}

function entriesAt(path: string, value: unknown): { name: string; path: string; value: unknown }[] {
  return Object.entries(objectAt(path, value === undefined ? {} : value)).map(([name, value]) => {
    requireName(path, name);
    return { name, path: `${path}.${name}`, value };
  });
}

function readCoordinates(path: string, json: unknown): Coordinates {
  const entries = entriesAt(path, json);
  if (entries.length === 0) refuse(phrase("recipe.emptyPoint", { path }));
  // An index or `all` would mean other axes on each card of a machine.
  const notAName = entries.find(({ name }) => isAll(name) || !Number.isNaN(Number(name)));
  if (notAName) refuse(phrase("recipe.badAxisName", { path, name: describeValue(notAName.name) }));
  return Object.fromEntries(entries.map(({ name, path, value }) => [name, NUMBER.read(path, value)]));
}

function readGrid(name: string, path: string, json: unknown): Grid {
  const { corners, count } = objectAt(path, json);
  const areNames = Array.isArray(corners) && corners.every((corner) => typeof corner === "string");
  if (!areNames || corners.length < 2 || corners.length > 4)
    refuse(phrase("recipe.corners", { path: `${path}.corners` }));
  const counts: unknown[] = [count].flat();
  const isRow = corners.length === 2;
  if (counts.length !== (isRow ? 1 : 2))
    refuse(phrase(isRow ? "recipe.oneCount" : "recipe.twoCounts", { path: `${path}.count` }));
  return { name, corners, count: counts.map((one, place) => COUNT.read(`${path}.count[${place}]`, one)) };
}

function read(json: JsonObject): RecipeContent {
  const [placeNames, numberNames] = [new UsedNames(), new UsedNames()];
  const points = new Map<string, Point>();
  const grids = new Map<string, Grid>();
  const values = new Map<string, { name: string; value: number }>();
  const numbers = new Map<string, number>();
  for (const { name, path, value } of entriesAt("points", json.points)) {
    const coordinates = readCoordinates(path, value);
    points.set(placeNames.add(name, path), { name, coordinates });
    for (const [axis, position] of Object.entries(coordinates))
      numbers.set(numberNames.add(`${name}.${axis}`, `${path}.${axis}`), position);
  }
  for (const { name, path, value } of entriesAt("grids", json.grids))
    grids.set(placeNames.add(name, path), readGrid(name, path, value));
  for (const { name, path, value: given } of entriesAt("values", json.values)) {
    const [key, value] = [numberNames.add(name, path), NUMBER.read(path, given)];
    values.set(key, { name, value });
    numbers.set(key, value);
  }
  return { json, points, grids, values, numbers };
}

export const RECIPE_FORMAT: FileFormat<RecipeContent> = { version: 1, read };
