// Reads a card's saved tables of inputs, outputs and interlocks, and refuses what cannot work.
import { MODELS } from "../driver/values";
import type { CardSettings } from "./card-fields";
import { isUsableName } from "./condition";
import { refuse, withPrefix } from "./errors";
import { describeValue, readSettings } from "./fields";
import {
  addressKey,
  GUARD_WORDS,
  IO_TABLES,
  isFlag,
  MAX_ROWS,
  type Address,
  type InputSettings,
  type InterlockSettings,
  type IoTables,
  type OutputSettings,
} from "./io-tables";
import { nameKey, namesOf, type NamedCard } from "./machine-names";
import { phrase } from "./phrase";

type Saved = Readonly<Record<string, unknown>>;
type Table = keyof IoTables;

function checkSignal({ name, channel, slave, bit }: InputSettings | OutputSettings): void {
  if (!isUsableName(name) || GUARD_WORDS.includes(nameKey(name))) refuse(phrase("names.invalidName"));
  if (channel !== undefined && (slave ?? bit) !== undefined) refuse(phrase("names.twoAddresses"));
  if ((slave === undefined) !== (bit === undefined)) refuse(phrase("names.halfAnAddress"));
}

function checkOutput(output: OutputSettings): void {
  checkSignal(output);
  if (isFlag(output)) refuse(phrase("names.outputNeedsAddress"));
  if (output.blink && !output.shows) refuse(phrase("names.blinkNeedsShows"));
}

function checkInterlock({ guards, mode }: InterlockSettings): void {
  const word = guards.map(nameKey).find((key) => key === "start" || key === "cycle");
  if (word && mode !== "always") refuse(phrase("names.modeOfCycleGuard", { word, mode }));
}

const CHECKS: { [Name in Table]: (row: IoTables[Name][number]) => void } = {
  inputs: checkSignal,
  outputs: checkOutput,
  interlocks: checkInterlock,
};

/** `listIndex` is the row's position in its table, from 0. */
export function readRow<Name extends Table>(
  table: Name,
  saved: unknown,
  listIndex: number,
): IoTables[Name][number] {
  const { name } = (saved ?? {}) as Saved;
  const row = typeof name === "string" && name ? describeValue(name) : listIndex + 1;
  return withPrefix(phrase<`names.prefix.${Table}`>(`names.prefix.${table}`, { row }), () => {
    if (typeof saved !== "object" || saved === null)
      refuse(phrase("names.rowNotAnObject", { value: describeValue(saved) }));
    const values = readSettings(IO_TABLES[table], saved as Saved) as IoTables[Name][number];
    CHECKS[table](values);
    return values;
  });
}

function readTable<Name extends Table>(table: Name, card: Saved): IoTables[Name][number][] {
  const saved = card[table] ?? [];
  if (!Array.isArray(saved)) refuse(phrase("names.tableNotAList", { table, value: describeValue(saved) }));
  if (saved.length > MAX_ROWS) refuse(phrase("names.tooManyRows", { table, limit: MAX_ROWS }));
  return saved.map((row, index) => readRow(table, row, index));
}

/** Two inputs may read one terminal, as with and without `inverted`. Two outputs on one would fight. */
function requireUnique(card: NamedCard): void {
  const keys = new Set<string>();
  for (const { name } of namesOf(card)) {
    if (keys.has(nameKey(name))) refuse(phrase("names.usedTwice", { name: describeValue(name) }));
    keys.add(nameKey(name));
  }
  const byAddress = new Map<string | undefined, string>();
  for (const output of card.outputs) {
    const first = byAddress.get(addressKey(output));
    if (first !== undefined) refuse(phrase("names.sameAddress", { first, second: output.name }));
    byAddress.set(addressKey(output), output.name);
  }
}

/** A real card's model is known only when it opens. */
export function requireAddressesOn(
  modelName: string,
  { gpio, rings }: { gpio: boolean; rings: number },
  { inputs, outputs }: IoTables,
): void {
  const isMissing = ({ channel, slave, ring = 0 }: Address): boolean =>
    channel === undefined ? slave !== undefined && ring >= rings : !gpio;
  const row = [...inputs, ...outputs].find(isMissing);
  if (!row) return;
  const values = { name: describeValue(row.name), model: modelName, ring: row.ring };
  refuse(phrase(row.channel === undefined ? "names.modelLacksRing" : "names.modelLacksGpio", values));
}

export function readIoTables(saved: Saved, card: Pick<CardSettings, "axes" | "backend" | "model">): IoTables {
  const tables = {
    inputs: readTable("inputs", saved),
    outputs: readTable("outputs", saved),
    interlocks: readTable("interlocks", saved),
  };
  requireUnique({ ...card, ...tables });
  if (card.backend === "simulator") requireAddressesOn(card.model, MODELS[card.model], tables);
  return tables;
}
