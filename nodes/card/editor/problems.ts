import { AXIS_FIELDS, CARD_FIELDS } from "../../../lib/contract/card-fields";
import { readCard } from "../../../lib/contract/card-settings";
import type { Saved } from "../../shared/editor/red";
import { attempt, isVariable, readAll } from "../../shared/editor/values";
import type { Words } from "../../shared/editor/words";

export function isObject(value: unknown): value is Saved {
  return typeof value === "object" && value !== null;
}

/** A setting's name is in camel case, or else stands before its value or its fault. Quotes hold users' text. */
const SETTING = /"(?:\\.|[^"\\])*"|\b[a-z]+[A-Z]\w*|\b[a-z]+(?= (?:-?\d|cannot be|is empty))/g;

/** Puts the form's labels in place of the names that only a flow's file shows. */
function inPlainWords(sentence: string, words: Words): string {
  return sentence.replace(SETTING, (word) =>
    word in AXIS_FIELDS || word in CARD_FIELDS ? `“${words.label(word)}”` : word,
  );
}

/** Why the runtime would refuse this card, if it would. */
export function problemOfCard(card: Saved, words: Words): string | undefined {
  const axes = Array.isArray(card.axes) ? card.axes.filter(isObject) : [];
  const settings = [Object.keys(CARD_FIELDS).map((name) => card[name]), ...axes.map(Object.values)].flat();
  if (!settings.some(isVariable)) {
    const { problem } = attempt(() => readCard(card));
    return problem && inPlainWords(problem, words);
  }
  // How the settings go together is not known until the variables are, so each is checked alone.
  const labelOf = (name: string): string => words.label(name);
  return [readAll(CARD_FIELDS, card, labelOf), ...axes.map((axis) => readAll(AXIS_FIELDS, axis, labelOf))]
    .flatMap((readings) => Object.values(readings))
    .find(({ problem }) => problem)?.problem;
}
