// The names on the cards in the editor, deployed or not.
import { readAxis } from "../../../lib/contract/card-settings";
import { readRow } from "../../../lib/contract/io-settings";
import { MachineNames, type NamedCard } from "../../../lib/contract/machine-names";
import { CARD_TYPE, RED, type EditorNode, type Saved } from "./red";
import { attempt, isObject, isVariable, textOf } from "./values";

/** The settings that give a row its name and its kind. */
const NAMING_SETTINGS = ["name", "index", "channel", "slave", "bit", "shows"];

/** An environment variable in any other setting does not hide the row's name. */
function namingPart(row: unknown): unknown {
  if (!isObject(row) || !Object.values(row).some(isVariable)) return row;
  const part = Object.fromEntries(NAMING_SETTINGS.map((name) => [name, row[name]]));
  return Object.values(part).some(isVariable) ? undefined : part;
}

/**
 * Returns a function that gives the readable rows of a saved list. It reads each list once, as every field of
 * every node asks. That is safe because an edit replaces a list, and never changes it.
 */
export function listReader<Row>(read: (saved: unknown, listIndex: number) => Row): (list: unknown) => Row[] {
  const rowsByList = new WeakMap<unknown[], Row[]>();
  return (list) => {
    if (!Array.isArray(list)) return [];
    const rows = rowsByList.get(list) ?? list.flatMap((row, at) => attempt(() => read(row, at)).value ?? []);
    rowsByList.set(list, rows);
    return rows;
  };
}

const readAxes = listReader((row, at) => readAxis(namingPart(row), at));
const readInputs = listReader((row, at) => readRow("inputs", namingPart(row), at));
const readOutputs = listReader((row, at) => readRow("outputs", namingPart(row), at));

/** A row whose name cannot be known is left out. */
export function namedCard({ axes, inputs, outputs }: Saved): NamedCard {
  return { axes: readAxes(axes), inputs: readInputs(inputs), outputs: readOutputs(outputs) };
}

function hasEveryName(card: Saved): boolean {
  return Object.entries(namedCard(card)).every(([list, rows]) => {
    const saved = card[list] ?? [];
    return Array.isArray(saved) && saved.length === rows.length;
  });
}

/** A disabled card does not run, nor does one that belongs to a disabled flow. */
export function isEnabled({ d, z }: Saved): boolean {
  return !d && !RED.nodes.workspace(textOf(z))?.disabled;
}

export function allCards(): EditorNode[] {
  const cards: EditorNode[] = [];
  RED.nodes.eachConfig((node) => void (node.type === CARD_TYPE && cards.push(node)));
  return cards;
}

function machineOf(card: Saved): string {
  return textOf(card.machine).trim().toLowerCase();
}

/** The other cards that are, or by an environment variable may be, in this card's machine. */
function possibleMembers(card: Saved): Saved[] {
  if (machineOf(card) === "") return [];
  const mayJoin = (other: Saved): boolean =>
    machineOf(other) === machineOf(card) ||
    (machineOf(other) !== "" && (isVariable(card.machine) || isVariable(other.machine)));
  return allCards().filter((other) => other.id !== card.id && isEnabled(other) && mayJoin(other));
}

export function otherCardsOfMachine(card: Saved): Saved[] {
  return possibleMembers(card).filter((other) => machineOf(other) === machineOf(card));
}

export interface KnownNames {
  readonly names: MachineNames;
  /** False if the machine may have more names than these. No name can then be called wrong. */
  readonly isComplete: boolean;
}

/** `card` is a config node, or the draft in its form. */
export function namesOfMachine(card: Saved | undefined): KnownNames {
  if (!card) return { names: new MachineNames([]), isComplete: false };
  const others = otherCardsOfMachine(card);
  const cards = [card, ...others];
  return {
    names: new MachineNames(cards.map(namedCard)),
    isComplete: cards.every(hasEveryName) && possibleMembers(card).length === others.length,
  };
}
