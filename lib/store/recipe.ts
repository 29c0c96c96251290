import { MotionError } from "../contract/errors";
import { describeValue } from "../contract/fields";
import { phrase, type Phrase } from "../contract/phrase";
import { hasWrongOrder, placeCount, placeInGrid, tidy, type Coordinates } from "./grid";
import type { JsonObject } from "./json-text";
import { keyOf } from "./names";
import { RECIPE_FORMAT, type Grid, type Point, type RecipeContent } from "./recipe-format";

export interface Place {
  readonly coordinates: Coordinates;
  /** Only for a place of a grid. */
  readonly inGrid?: { readonly index: number; readonly count: number; readonly last: boolean };
}

function byKey(coordinates: Coordinates): Map<string, number> {
  return new Map(Object.entries(coordinates).map(([axis, position]) => [keyOf(axis), position]));
}

/** A recipe as it was at one moment. It never changes. */
export class Recipe {
  constructor(
    readonly name: string,
    readonly content: RecipeContent = RECIPE_FORMAT.read({}),
  ) {}

  get points(): Point[] {
    return [...this.content.points.values()];
  }

  get grids(): Grid[] {
    return [...this.content.grids.values()];
  }

  /** A copy that a flow may change. It has all sections, and real numbers where the file has `"12.5"`. */
  toJson(): JsonObject {
    const { json, values } = this.content;
    const grids = (json.grids ?? {}) as Record<string, object>;
    return structuredClone({
      version: RECIPE_FORMAT.version,
      ...json,
      points: Object.fromEntries(this.points.map(({ name, coordinates }) => [name, coordinates])),
      grids: Object.fromEntries(this.grids.map(({ name, count }) => [name, { ...grids[name], count }])),
      values: Object.fromEntries([...values.values()].map(({ name, value }) => [name, value])),
    });
  }

  findPoint(name: string): Point | undefined {
    return this.content.points.get(keyOf(name));
  }

  /** The axes of a point or of a grid. Undefined if there is no such name. */
  axesOf(name: string): string[] | undefined {
    const point = this.findPoint(this.content.grids.get(keyOf(name))?.corners[0] ?? name);
    return point && Object.keys(point.coordinates);
  }

  /** A value such as `passes`, or a coordinate such as `first.z`. */
  number(name: string): number {
    const found = this.content.numbers.get(keyOf(name));
    return found ?? this.refuse(phrase("recipe.unknownNumber", { name: describeValue(name) }));
  }

  /** A point, or the place `index` of a grid. */
  place(name: string, index?: number): Place {
    const grid = this.content.grids.get(keyOf(name));
    if (!grid) {
      const point =
        this.findPoint(name) ?? this.refuse(phrase("recipe.unknownPoint", { name: describeValue(name) }));
      this.requireIndex(name, index ?? 0, 1);
      return { coordinates: point.coordinates };
    }
    const count = placeCount(grid.count);
    if (index === undefined)
      this.refuse(phrase("recipe.needsIndex", { grid: describeValue(name), last: count - 1 }));
    this.requireIndex(name, index, count);
    return { coordinates: this.placeOf(grid, index), inGrid: { index, count, last: index === count - 1 } };
  }

  /** Refuses a point or a grid that has a coordinate for an axis that the machine lacks. */
  requireAxes(name: string, isAxis: (axis: string) => boolean): void {
    const unknown = this.axesOf(name)?.find((axis) => !isAxis(axis));
    if (unknown !== undefined)
      this.refuse(phrase("recipe.unknownAxis", { name: describeValue(name), axis: describeValue(unknown) }));
  }

  /**
   * The recipe's JSON after a teach. The point's other coordinates stay. But those of renamed axes go, once a
   * teach covers all the rest and brings as many new axes.
   */
  withPoint(
    name: string,
    positions: Coordinates,
    isAxis: (axis: string) => boolean = () => true,
  ): JsonObject {
    const grid = this.content.grids.get(keyOf(name));
    if (grid)
      this.refuse(
        phrase("recipe.teachGrid", { grid: describeValue(name), corners: grid.corners.join(", ") }),
      );
    const old = this.findPoint(name) ?? { name: name.trim(), coordinates: {} };
    const spelled = (axis: string): string =>
      Object.keys(old.coordinates).find((other) => keyOf(other) === keyOf(axis)) ?? axis;
    const taught = Object.entries(positions).map(
      ([axis, position]) => [spelled(axis), tidy(position)] as const,
    );
    const json = this.toJson();
    const oldAxes = Object.keys(old.coordinates);
    const isWhole =
      taught.length >= oldAxes.length &&
      oldAxes.filter(isAxis).every((axis) => taught.some(([one]) => one === axis));
    const kept = Object.entries(old.coordinates).filter(([axis]) => !isWhole || isAxis(axis));
    const coordinates = Object.fromEntries([...kept, ...taught]);
    return { ...json, points: { ...(json.points as object), [old.name]: coordinates } };
  }

  /** The JSON of the recipe that replaces this one. It keeps the properties that this release does not know. */
  replacedBy(newer: Recipe): JsonObject {
    const [old, json] = [this.toJson(), newer.toJson()];
    const oldGrids = new Map(Object.entries(old.grids as Record<string, object>));
    const grids = Object.entries(json.grids as Record<string, object>).map(
      ([name, grid]) => [name, { ...oldGrids.get(name), ...grid }] as const,
    );
    return { ...old, ...json, grids: Object.fromEntries(grids) };
  }

  private placeOf({ name, corners, count }: Grid, index: number): Coordinates {
    const grid = describeValue(name);
    const points = corners.map(
      (corner) =>
        this.findPoint(corner) ??
        this.refuse(phrase("recipe.unknownCorner", { corner: describeValue(corner), grid })),
    );
    const axes = Object.keys(points[0]?.coordinates ?? {});
    const positions = points.map((point) => {
      const known = byKey(point.coordinates);
      const list = axes.flatMap((axis) => known.get(keyOf(axis)) ?? []);
      if (list.length === axes.length && known.size === axes.length) return list;
      const names = { one: describeValue(corners[0]), other: describeValue(point.name), grid };
      return this.refuse(phrase("recipe.cornersDiffer", names));
    });
    if (hasWrongOrder(positions, count)) this.refuse(phrase("recipe.cornerOrder", { grid }));
    const place = placeInGrid(positions, count, index);
    return Object.fromEntries(axes.map((axis, order) => [axis, place[order] ?? NaN]));
  }

  private requireIndex(name: string, index: number, count: number): void {
    if (Number.isInteger(index) && index >= 0 && index < count) return;
    this.refuse(
      phrase("recipe.indexRange", { name: describeValue(name), index, last: count - 1 }),
      "OUT_OF_RANGE",
    );
  }

  private refuse(text: Phrase, code: MotionError["code"] = "INVALID_INPUT"): never {
    throw new MotionError(code, text).about(phrase("recipe.prefix", { name: this.name }));
  }
}
