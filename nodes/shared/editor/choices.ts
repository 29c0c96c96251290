import { isBlank, type Field } from "../../../lib/contract/fields";
import { attempt, textOf } from "./values";
import type { Strings } from "./strings";

export interface Option {
  readonly value: string;
  readonly label: string;
}

export interface ChoiceList {
  readonly options: Option[];
  readonly selected: string;
}

/** A field's choices with their labels. An unknown saved value is added, so that saving keeps it. */
export function choiceList(
  name: string,
  field: Field<unknown>,
  saved: unknown,
  strings: Strings,
  choices = field.traits.choices,
): ChoiceList {
  const options = choices
    ? choices.map((choice) => ({ value: String(choice), label: strings.choice(name, choice) }))
    : ["true", "false"].map((value) => ({ value, label: strings.text(`form.${value}`) }));
  if (field.traits.fallback === undefined) {
    const general = field.traits.isOptional ? "form.notSet" : "form.choose";
    options.unshift({ value: "", label: strings.text([`field.${name}.placeholder`, general]) });
  }
  const selected = textOf(
    attempt(() => field.readSetting(name, saved)).value ?? (isBlank(saved) ? "" : saved),
  );
  if (!options.some(({ value }) => value === selected)) options.push({ value: selected, label: selected });
  return { options, selected };
}
