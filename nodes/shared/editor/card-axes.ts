import { isAll, isKeyOf, isNameOf } from "../../../lib/contract/axis-keys";
import type { AxisSettings } from "../../../lib/contract/card-fields";
import { readAxis } from "../../../lib/contract/card-settings";
import { listReader, otherCardsOfMachine } from "./card-names";
import { RED } from "./red";
import { textOf } from "./values";

const readAxes = listReader(readAxis);

export interface MachineAxis extends AxisSettings {
  /** Such an axis goes only by its name: `all` and indexes mean the node's own card. */
  readonly isOnOtherCard?: true;
}

/**
 * The card's own axes in the editor, deployed or not, and then those of the other cards of its machine.
 * An axis with an invalid setting is left out.
 */
export function axesOfMachine(id: unknown): MachineAxis[] {
  const card = RED.nodes.node(textOf(id));
  if (!card) return [];
  const others = otherCardsOfMachine(card).flatMap(({ axes }) => readAxes(axes));
  return [...readAxes(card.axes), ...others.map((axis) => ({ ...axis, isOnOtherCard: true as const }))];
}

function findAxis(axes: readonly MachineAxis[], key: string): MachineAxis | undefined {
  return axes.find((axis) => (axis.isOnOtherCard ? isNameOf(axis, key) : isKeyOf(axis, key)));
}

/** The axes that a field's value names. */
export function axesNamed(axes: readonly MachineAxis[], value: unknown): MachineAxis[] {
  const own = axes.filter(({ isOnOtherCard }) => !isOnOtherCard);
  return [value]
    .flat()
    .map(textOf)
    .flatMap((key) => (isAll(key) ? own : (findAxis(axes, key) ?? [])));
}

/** A setting's value, if all of the axes agree on it. */
export function commonSetting<Name extends keyof AxisSettings>(
  axes: readonly AxisSettings[],
  name: Name,
): AxisSettings[Name] | undefined {
  const values = new Set(axes.map((axis) => axis[name]));
  return values.size === 1 ? [...values][0] : undefined;
}
