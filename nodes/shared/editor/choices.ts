import { isBlank, type Field } from "../../../lib/contract/fields";
import { attempt, textOf } from "./values";
import type { Words } from "./words";

export interface Option {
  readonly value: string;
  readonly label: string;
}

export interface ChoiceList {
  readonly options: Option[];
  readonly selected: string;
}

/** A field's choices in plain words. A saved value that is none of them is added, so that it survives. */
export function choiceList(
  name: string,
  field: Field<unknown>,
  saved: unknown,
  words: Words,
  choices = field.traits.choices,
): ChoiceList {
  const options = choices
    ? choices.map((choice) => ({ value: String(choice), label: words.choice(name, choice) }))
    : ["true", "false"].map((value) => ({ value, label: words.text(`form.${value}`) }));
  if (field.traits.fallback === undefined) {
    const general = field.traits.isOptional ? "form.notSet" : "form.choose";
    options.unshift({ value: "", label: words.text([`field.${name}.placeholder`, general]) });
  }
  const selected = textOf(
    attempt(() => field.readSetting(name, saved)).value ?? (isBlank(saved) ? "" : saved),
  );
  if (!options.some(({ value }) => value === selected)) options.push({ value: selected, label: selected });
  return { options, selected };
}
