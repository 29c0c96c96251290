// Finds what is wrong in each row of a card's tables, and in which cells. The runtime names only the first error.
import { CARD_FIELDS, type CardSettings } from "../../../lib/contract/card-fields";
import { cardName } from "../../../lib/contract/card-settings";
import { MotionError } from "../../../lib/contract/errors";
import { describeValue, type Fields } from "../../../lib/contract/fields";
import { readIoTables, readRow } from "../../../lib/contract/io-settings";
import {
  addressKey,
  IO_TABLES,
  SIMULATION_FIELDS,
  type IoTables,
  type OutputSettings,
} from "../../../lib/contract/io-tables";
import { nameKey, namesOf } from "../../../lib/contract/machine-names";
import { inWords, phrase, type Phrase, type TextKey } from "../../../lib/contract/phrase";
import {
  isEnabled,
  listReader,
  namedCard,
  namesOfMachine,
  otherCardsOfMachine,
  type KnownNames,
} from "../../shared/editor/card-names";
import { signalsProblem } from "../../shared/editor/field-names";
import type { Saved } from "../../shared/editor/red";
import type { Strings } from "../../shared/editor/strings";
import { isObject, isVariable, readAll, textOf, type FieldStates } from "../../shared/editor/values";

export type Table = keyof IoTables;
export const TABLES = Object.keys(IO_TABLES) as Table[];

export interface RowProblem {
  readonly text: string;
  readonly columns: readonly string[];
}

const COLUMNS_AT_FAULT: { readonly [Key in TextKey]?: string[] } = {
  "names.invalidName": ["name"],
  "names.usedTwice": ["name"],
  "names.usedOnOtherCard": ["name"],
  "names.twoAddresses": ["channel", "slave", "bit"],
  "names.halfAnAddress": ["slave", "bit"],
  "names.outputNeedsAddress": ["channel", "slave", "bit"],
  "names.sameAddress": ["channel", "slave", "bit"],
  "names.modelLacksGpio": ["channel"],
  "names.modelLacksRing": ["ring"],
  "names.blinkNeedsShows": ["shows", "blink"],
  "names.modeOfCycleGuard": ["mode"],
};

export function rowsOf(list: unknown): readonly unknown[] {
  return Array.isArray(list) ? list : [];
}

function located(text: Phrase, columns = COLUMNS_AT_FAULT[text.key] ?? []): RowProblem {
  return { text: inWords({ ...text, prefixes: [] }), columns };
}

function refusalOf(check: () => unknown): RowProblem | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    return located(MotionError.from(error).text);
  }
}

/** What can be said of a row without the others. */
interface Reading {
  readonly states: FieldStates;
  readonly problem?: RowProblem;
  /** Missing if the row has a problem, or holds an environment variable. */
  readonly values?: Saved;
}

function readAlone(table: Table, saved: unknown, labelOf: (column: string) => string): Reading {
  const states = isObject(saved) ? readAll(IO_TABLES[table], saved, labelOf) : {};
  const wrong = Object.entries(states).flatMap(([column, { problem }]) =>
    problem ? { column, problem } : [],
  );
  if (wrong[0])
    return { states, problem: { text: wrong[0].problem, columns: wrong.map((one) => one.column) } };
  if (Object.values(states).some(({ isDynamic }) => isDynamic)) return { states };
  let values: Saved | undefined;
  const problem = refusalOf(() => (values = readRow(table, saved, 0)));
  return { states, problem, values };
}

const readers = new Map<Table, (list: unknown) => Reading[]>();

function readingsOf(table: Table, list: unknown, strings: Strings): Reading[] {
  let reader = readers.get(table);
  if (!reader) {
    const labels = new Map(Object.keys(IO_TABLES[table]).map((name) => [name, `“${strings.label(name)}”`]));
    reader = listReader((saved) => readAlone(table, saved, (column) => labels.get(column) ?? column));
    readers.set(table, reader);
  }
  return reader(list);
}

/** The checks of one state of a card. */
export class TableChecks {
  /** For each table, each row's problem. */
  readonly problems: Readonly<Record<Table, readonly (RowProblem | undefined)[]>>;
  private readonly known: KnownNames;
  private readonly settings: FieldStates;
  private readonly otherCardByName = new Map<string, string>();
  private readonly usedNames: Set<string>;
  private readonly outputByAddress = new Map<string | undefined, string>();

  constructor(
    private readonly card: Saved,
    private readonly strings: Strings,
  ) {
    const { backend, model } = CARD_FIELDS;
    this.settings = readAll({ backend, model }, card, String);
    this.known = namesOfMachine(card);
    this.usedNames = new Set(namedCard(card).axes.map(({ name }) => nameKey(name)));
    // A disabled card is often a spare copy of an enabled one.
    for (const other of isEnabled(card) ? otherCardsOfMachine(card) : [])
      for (const { name } of namesOf(namedCard(other)))
        this.otherCardByName.set(nameKey(name), cardName(other));
    const check = (table: Table): (RowProblem | undefined)[] =>
      readingsOf(table, card[table], strings).map((reading) => this.rowProblem(table, reading));
    this.problems = { inputs: check("inputs"), outputs: check("outputs"), interlocks: check("interlocks") };
  }

  firstProblem(): string | undefined {
    for (const table of TABLES) {
      const at = this.problems[table].findIndex(Boolean);
      if (at < 0) continue;
      const saved = rowsOf(this.card[table])[at];
      const name = isObject(saved) ? textOf(saved.name) : "";
      const prefix = phrase(`names.prefix.${table}`, { row: name ? describeValue(name) : at + 1 });
      return inWords(prefix) + this.problems[table][at]?.text;
    }
    return undefined;
  }

  otherCardProblem(name: string): Phrase | undefined {
    const card = this.otherCardByName.get(nameKey(name));
    return card === undefined ? undefined : phrase("names.usedOnOtherCard", { card: describeValue(card) });
  }

  private rowProblem(table: Table, { states, problem, values }: Reading): RowProblem | undefined {
    const nameProblem = this.claimName(states.name?.value);
    return (
      problem ??
      nameProblem ??
      (values && table !== "interlocks" ? this.addressProblem(table, values as OutputSettings) : undefined) ??
      this.unknownName(IO_TABLES[table], states)
    );
  }

  private claimName(name: unknown): RowProblem | undefined {
    if (typeof name !== "string" || isVariable(name)) return undefined;
    const problem = this.usedNames.has(nameKey(name))
      ? phrase("names.usedTwice", { name: describeValue(name) })
      : this.otherCardProblem(name);
    this.usedNames.add(nameKey(name));
    return problem && located(problem);
  }

  private addressProblem(table: Table, row: OutputSettings): RowProblem | undefined {
    if (table === "outputs") {
      const first = this.outputByAddress.get(addressKey(row));
      if (first !== undefined) return located(phrase("names.sameAddress", { first, second: row.name }));
      this.outputByAddress.set(addressKey(row), row.name);
    }
    const [backend, model] = [this.settings.backend?.value, this.settings.model?.value];
    if (backend !== "simulator" || !model) return undefined;
    const { name, channel, ring, slave, bit } = row;
    const card = { backend, model: model as CardSettings["model"], axes: [] } satisfies Partial<CardSettings>;
    return refusalOf(() => readIoTables({ [table]: [{ name, channel, ring, slave, bit }] }, card));
  }

  private unknownName(fields: Fields, states: FieldStates): RowProblem | undefined {
    const { names, isComplete } = this.known;
    for (const [column, field] of isComplete ? Object.entries(fields) : []) {
      if (column in SIMULATION_FIELDS && this.settings.backend?.value !== "simulator") continue;
      const problem = signalsProblem(field, states[column]?.value, names);
      if (problem) return { text: `“${this.strings.label(column)}”: ${inWords(problem)}`, columns: [column] };
    }
    return undefined;
  }
}
