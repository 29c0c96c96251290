import { isAll, isKeyOf, isNameOf } from "../../../lib/contract/axis-keys";
import type { AxisSettings } from "../../../lib/contract/card-fields";
import { readAxis } from "../../../lib/contract/card-settings";
import { CARD_TYPE, RED, type Saved } from "./red";
import { attempt, textOf } from "./values";

/** A card's axes in the editor, deployed or not. An axis with an invalid setting is left out. */
export function axesOfCard(id: unknown): AxisSettings[] {
  const axes = RED.nodes.node(textOf(id))?.axes;
  if (!Array.isArray(axes)) return [];
  return axes.flatMap((saved, index) => attempt(() => readAxis(saved, index)).value ?? []);
}

export interface MachineAxis extends AxisSettings {
  /** Such an axis goes only by its name: `all` and indexes mean the node's own card. */
  readonly isOnOtherCard?: true;
}

function machineOf(card: Saved | undefined): string {
  return textOf(card?.machine).trim().toLowerCase();
}

function otherCardsOfMachine(id: unknown): string[] {
  const machine = machineOf(RED.nodes.node(textOf(id)));
  const ids: string[] = [];
  RED.nodes.eachConfig((node) => {
    const isMember = node.type === CARD_TYPE && !node.d && machine !== "" && machineOf(node) === machine;
    if (isMember && node.id !== id) ids.push(node.id);
  });
  return ids;
}

/** The card's own axes, and then those of the other cards of its machine. */
export function axesOfMachine(id: unknown): MachineAxis[] {
  const others = otherCardsOfMachine(id).flatMap(axesOfCard);
  return [...axesOfCard(id), ...others.map((axis) => ({ ...axis, isOnOtherCard: true as const }))];
}

/** False if there is no card, or if an axis of the machine has invalid settings or uses environment variables. */
export function knowsAllAxes(id: unknown): boolean {
  return [id, ...otherCardsOfMachine(id)].every((card) => {
    const axes = RED.nodes.node(textOf(card))?.axes;
    return Array.isArray(axes) && axes.length === axesOfCard(card).length;
  });
}

export function findAxis(axes: readonly MachineAxis[], key: string): MachineAxis | undefined {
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
