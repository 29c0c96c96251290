import { isAll, isKeyOf } from "../../../lib/contract/axis-keys";
import type { AxisSettings } from "../../../lib/contract/card-fields";
import { readAxis } from "../../../lib/contract/card-settings";
import { RED } from "./red";
import { attempt, textOf } from "./values";

/** A card's axes in the editor, deployed or not. An axis with an invalid setting is left out. */
export function axesOfCard(id: unknown): AxisSettings[] {
  const axes = RED.nodes.node(textOf(id))?.axes;
  if (!Array.isArray(axes)) return [];
  return axes.flatMap((saved, index) => attempt(() => readAxis(saved, index)).value ?? []);
}

/** False if there is no card, or if an axis has invalid settings or uses environment variables. */
export function knowsAllAxes(id: unknown): boolean {
  const axes = RED.nodes.node(textOf(id))?.axes;
  return Array.isArray(axes) && axes.length === axesOfCard(id).length;
}

export function findAxis(axes: readonly AxisSettings[], key: string): AxisSettings | undefined {
  return axes.find((axis) => isKeyOf(axis, key));
}

/** The axes that a field's value names. */
export function axesNamed(axes: readonly AxisSettings[], value: unknown): AxisSettings[] {
  return [value]
    .flat()
    .map(textOf)
    .flatMap((key) => (isAll(key) ? axes : (findAxis(axes, key) ?? [])));
}

/** A setting's value, if all of the axes agree on it. */
export function commonSetting<Name extends keyof AxisSettings>(
  axes: readonly AxisSettings[],
  name: Name,
): AxisSettings[Name] | undefined {
  const values = new Set(axes.map((axis) => axis[name]));
  return values.size === 1 ? [...values][0] : undefined;
}
