import { AXIS_FIELDS, CARD_FIELDS } from "../../../lib/contract/card-fields";
import { readCard } from "../../../lib/contract/card-settings";
import type { Saved } from "../../shared/editor/red";
import { attempt, isVariable, readAll } from "../../shared/editor/values";
import type { Strings } from "../../shared/editor/strings";

export function isObject(value: unknown): value is Saved {
  return typeof value === "object" && value !== null;
}

/** Matches a setting's name in an error message. Quoted user text is matched too, so that it is skipped. */
const SETTING = /"(?:\\.|[^"\\])*"|\b[a-z]+[A-Z]\w*|\b[a-z]+(?= (?:-?\d|cannot be|is empty))/g;

/** Replaces the settings' property names with the labels that the user sees in the form. */
function withFormLabels(message: string, strings: Strings): string {
  return message.replace(SETTING, (word) =>
    word in AXIS_FIELDS || word in CARD_FIELDS ? `“${strings.label(word)}”` : word,
  );
}

/** Why the runtime would refuse this card, if it would. */
export function cardProblem(card: Saved, strings: Strings): string | undefined {
  const axes = Array.isArray(card.axes) ? card.axes.filter(isObject) : [];
  const settings = [Object.keys(CARD_FIELDS).map((name) => card[name]), ...axes.map(Object.values)].flat();
  if (!settings.some(isVariable)) {
    const { problem } = attempt(() => readCard(card));
    return problem && withFormLabels(problem, strings);
  }
  // Environment variables have no value yet, so each setting is only checked on its own.
  const labelOf = (name: string): string => strings.label(name);
  return [readAll(CARD_FIELDS, card, labelOf), ...axes.map((axis) => readAll(AXIS_FIELDS, axis, labelOf))]
    .flatMap((states) => Object.values(states))
    .find(({ problem }) => problem)?.problem;
}
