import { isAll, isKeyOf } from "../../../lib/contract/axis-keys";
import type { AxisSettings } from "../../../lib/contract/card-fields";
import { readAxis } from "../../../lib/contract/card-settings";
import { RED } from "./red";
import { attempt, textOf } from "./values";

/** A card's axes as the editor holds them, deployed or not. An axis with a faulty setting is left out. */
export function axesOfCard(id: unknown): AxisSettings[] {
  const axes = RED.nodes.node(textOf(id))?.axes;
  if (!Array.isArray(axes)) return [];
  return axes.flatMap((saved, place) => attempt(() => readAxis(saved, place)).value ?? []);
}

/** False without a card, or where an axis's settings are faulty or come from the environment. */
export function knowsAllAxes(id: unknown): boolean {
  const axes = RED.nodes.node(textOf(id))?.axes;
  return Array.isArray(axes) && axes.length === axesOfCard(id).length;
}

export function findAxis(axes: readonly AxisSettings[], word: string): AxisSettings | undefined {
  return axes.find((axis) => isKeyOf(axis, word));
}

/** The axes that a field's value names. */
export function axesNamed(axes: readonly AxisSettings[], value: unknown): AxisSettings[] {
  return [value]
    .flat()
    .map(textOf)
    .flatMap((word) => (isAll(word) ? axes : (findAxis(axes, word) ?? [])));
}

/** A setting's value, if all of the axes agree on it. */
export function common<Name extends keyof AxisSettings>(
  axes: readonly AxisSettings[],
  name: Name,
): AxisSettings[Name] | undefined {
  const values = new Set(axes.map((axis) => axis[name]));
  return values.size === 1 ? [...values][0] : undefined;
}
