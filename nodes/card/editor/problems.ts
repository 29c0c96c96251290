import { AXIS_FIELDS, CARD_FIELDS } from "../../../lib/contract/card-fields";
import { readCard } from "../../../lib/contract/card-settings";
import { describeValue } from "../../../lib/contract/fields";
import { MAX_ROWS } from "../../../lib/contract/io-tables";
import { about, inWords, phrase } from "../../../lib/contract/phrase";
import { namedCard } from "../../shared/editor/card-names";
import type { Saved } from "../../shared/editor/red";
import { attempt, isObject, isVariable, readAll } from "../../shared/editor/values";
import type { Strings } from "../../shared/editor/strings";
import { rowsOf, TABLES, TableChecks } from "./row-problems";

/** Matches a setting's name in an error message. Quoted user text is matched too, so that it is skipped. */
const SETTING = /"(?:\\.|[^"\\])*"|\b[a-z]+[A-Z]\w*|\b[a-z]+(?= (?:-?\d|cannot be|is empty))/g;

/** Replaces the settings' property names with the labels that the user sees in the form. */
function withFormLabels(message: string, strings: Strings): string {
  return message.replace(SETTING, (word) =>
    word in AXIS_FIELDS || word in CARD_FIELDS ? `“${strings.label(word)}”` : word,
  );
}

function valueProblem(card: Saved, strings: Strings): string | undefined {
  const axes = rowsOf(card.axes).filter(isObject);
  const settings = [Object.keys(CARD_FIELDS).map((name) => card[name]), ...axes.map(Object.values)].flat();
  if (!settings.some(isVariable)) {
    // `TableChecks` reads the rows. What is left to refuse is a table that is no list, or too long.
    const lists = TABLES.filter((table) => Array.isArray(card[table]) && card[table].length <= MAX_ROWS);
    const withoutRows = { ...card, ...Object.fromEntries(lists.map((table) => [table, []])) };
    const { problem } = attempt(() => readCard(withoutRows));
    return problem && withFormLabels(problem, strings);
  }
  // Environment variables have no value yet, so each setting is only checked on its own.
  const labelOf = (name: string): string => strings.label(name);
  return [readAll(CARD_FIELDS, card, labelOf), ...axes.map((axis) => readAll(AXIS_FIELDS, axis, labelOf))]
    .flatMap((states) => Object.values(states))
    .find(({ problem }) => problem)?.problem;
}

function axisNameProblem(card: Saved, checks: TableChecks): string | undefined {
  const problems = namedCard(card).axes.map(({ name }) => {
    const problem = checks.otherCardProblem(name);
    return problem && about(phrase("settings.namedAxisPrefix", { name: describeValue(name) }), problem);
  });
  const problem = problems.find(Boolean);
  return problem && inWords(problem);
}

/** What is wrong with the card's own settings, or with its axes. */
export function settingsProblem(card: Saved, strings: Strings, checks: TableChecks): string | undefined {
  return valueProblem(card, strings) ?? axisNameProblem(card, checks);
}

/** Why the runtime would refuse this card, if it would. */
export function cardProblem(card: Saved, strings: Strings): string | undefined {
  const checks = new TableChecks(card, strings);
  return settingsProblem(card, strings, checks) ?? checks.firstProblem();
}
