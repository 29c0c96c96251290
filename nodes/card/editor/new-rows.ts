// What a new or copied row starts with: a free name, and the next free address.
import { CARD_FIELDS } from "../../../lib/contract/card-fields";
import { isBlank, readSettings } from "../../../lib/contract/fields";
import { modelsWith } from "../../../lib/contract/io-fields";
import { addressKey, IO_TABLES, isFlag, type Address } from "../../../lib/contract/io-tables";
import { nameKey, namesOf } from "../../../lib/contract/machine-names";
import { namedCard, otherCardsOfMachine } from "../../shared/editor/card-names";
import type { Saved } from "../../shared/editor/red";
import { attempt, isObject, isVariable, textOf } from "../../shared/editor/values";
import { rowsOf } from "./row-problems";

type SignalTable = "inputs" | "outputs";

const AXIS_NAMES = ["x", "y", "z", "a", "b", "c", "u", "v"];
const FIRST_NAMES = { inputs: "input1", outputs: "output1" };

/** Rows with an error count too, as their names are about to be used. */
function takenNames(card: Saved): Set<string> {
  const own = [card.axes, card.inputs, card.outputs].flatMap(rowsOf).filter(isObject);
  const others = otherCardsOfMachine(card).map(namedCard).flatMap(namesOf);
  return new Set([...own, ...others].map(({ name }) => nameKey(textOf(name).trim())));
}

/** Counts up the number at the name's end: `door` gives `door2`, and `slot09` gives `slot10`. */
function freeName(wanted: string, card: Saved): string {
  const taken = takenNames(card);
  const [, stem = "", digits = ""] = /^(.*?)(\d{0,9})$/s.exec(wanted) ?? [];
  let name = wanted;
  for (let count = Number(digits || 1) + 1; taken.has(nameKey(name)); count++)
    name = stem + String(count).padStart(digits.length, "0");
  return name;
}

/** Undefined for a flag, and for an address that is not valid. */
function addressOf(table: SignalTable, row: unknown): Address | undefined {
  const { channel, ring, slave, bit } = IO_TABLES[table];
  const address = attempt(() => readSettings({ channel, ring, slave, bit }, row as Saved)).value;
  return address && !isFlag(address) ? address : undefined;
}

function addressesIn(table: SignalTable, card: Saved): Address[] {
  return rowsOf(card[table]).flatMap((row) => addressOf(table, row) ?? []);
}

function hasGpio({ backend, model }: Saved): boolean {
  const fields = { backend: CARD_FIELDS.backend, model: CARD_FIELDS.model };
  const card = attempt(() => readSettings(fields, { backend, model })).value;
  return card?.backend !== "simulator" || modelsWith("gpio", true).includes(card.model);
}

/** The addresses in the order in which they are offered. Each run ends where its column's range does. */
function* addressesAfter(table: SignalTable, last: Address | undefined, card: Saved): Generator<Saved> {
  const isValid = (row: Saved): boolean => addressOf(table, row) !== undefined;
  if (last?.slave === undefined && hasGpio(card)) {
    const first = last?.channel ?? (isValid({ channel: 0 }) ? 0 : 1);
    for (let channel = first; isValid({ channel }); channel++) yield { channel };
  }
  // Most slaves have only inputs or only outputs, so a table does not start on a slave of the other.
  const ofOtherTable = addressesIn(table === "inputs" ? "outputs" : "inputs", card).map(({ slave }) => slave);
  const ring = last?.ring ? { ring: last.ring } : {};
  for (let slave = last?.slave ?? 1; isValid({ slave }); slave++) {
    const isLast = slave === last?.slave;
    if (!isLast && ofOtherTable.includes(slave)) continue;
    for (let bit = isLast ? (last.bit ?? 0) : 0; isValid({ bit, slave }); bit++)
      yield { ...ring, slave, bit };
  }
}

function nextAddress(table: SignalTable, last: Address | undefined, card: Saved): Saved {
  const taken = new Set(addressesIn(table, card).map(addressKey));
  for (const row of addressesAfter(table, last, card)) {
    const address = addressOf(table, row);
    if (address && !taken.has(addressKey(address))) return row;
  }
  return {};
}

export function newSignal(table: SignalTable, card: Saved): Saved {
  const address = nextAddress(table, addressesIn(table, card).at(-1), card);
  return { name: freeName(FIRST_NAMES[table], card), ...address };
}

export function newFlag(card: Saved): Saved {
  return { name: freeName("flag1", card) };
}

export function copyOfSignal(table: SignalTable, row: Saved, card: Saved): Saved {
  const isText = !isBlank(row.name) && !isVariable(row.name);
  const name = freeName(isText ? textOf(row.name).trim() : FIRST_NAMES[table], card);
  const copy: Saved = { ...structuredClone(row), name };
  const address = addressOf(table, row);
  if (!address) return copy;
  for (const column of Object.keys(address)) delete copy[column];
  return { ...copy, ...nextAddress(table, address, card) };
}

/** The first free index, with its usual name if that is free too. */
export function newAxis(card: Saved): Saved {
  const indexes = rowsOf(card.axes).map((axis) => (isObject(axis) ? textOf(axis.index).trim() : ""));
  let index = 0;
  while (indexes.includes(String(index))) index++;
  const name = AXIS_NAMES[index];
  const isFree = name !== undefined && !takenNames(card).has(name);
  return { index, name: isFree ? name : freeName(`axis${index}`, card) };
}
