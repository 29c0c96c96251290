// A text travels as a key and values, so that its reader can choose the language.
import { CATALOGUE } from "./catalogue";

export type TextKey = keyof typeof CATALOGUE;
export type TextValue = string | number | Phrase;

export interface Phrase {
  readonly key: TextKey;
  readonly values: Readonly<Record<string, TextValue>>;
  /** They say what the text is about, such as an axis or a line. The outermost comes first. */
  readonly prefixes?: readonly Phrase[];
}

type Placeholders<Text> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? Name | Placeholders<Rest>
  : never;

/** The compiler asks for exactly the values that the key's text has. */
type ValuesFor<Key extends TextKey> = [Placeholders<(typeof CATALOGUE)[Key]>] extends [never]
  ? []
  : [values: Record<Placeholders<(typeof CATALOGUE)[Key]>, TextValue>];

export function phrase<Key extends TextKey>(key: Key, ...[values]: ValuesFor<Key>): Phrase {
  return { key, values: values ?? {} };
}

/** Puts a prefix before a text. A plain name becomes `name: `. */
export function about(subject: string | Phrase, text: Phrase): Phrase {
  const prefix = typeof subject === "string" ? phrase("prefix.name", { name: subject }) : subject;
  return { ...text, prefixes: [prefix, ...(text.prefixes ?? [])] };
}

/** Values are put in once and not read again, so braces in a user's text stay as they are. */
export function inWords(text: TextValue, catalogue: Readonly<Record<TextKey, string>> = CATALOGUE): string {
  if (typeof text !== "object") return String(text);
  const { key, values, prefixes = [] } = text;
  const words = catalogue[key].replace(/\{(\w+)\}/g, (_, name: string) =>
    inWords(values[name] ?? "", catalogue),
  );
  return prefixes.map((prefix) => inWords(prefix, catalogue)).join("") + words;
}
