import type { Field } from "../../../lib/contract/fields";
import { inWords } from "../../../lib/contract/phrase";
import type { EditorNode } from "./red";
import { Row } from "./row";
import { attempt, isVariable, textOf } from "./values";
import type { Words } from "./words";

/** Node-RED's stand-in for a password that only the runtime holds. */
const KEPT = "__PWRD__";

/** A password input, which Node-RED itself saves by its id. */
export function credentialRow(node: EditorNode, name: string, field: Field<unknown>, words: Words): Row {
  const row = new Row(name, words);
  const { credentials = {} } = node;
  const input = $('<input type="password" autocomplete="new-password">');
  row.hold(input, `node-input-${name}`);
  const check = (): void => {
    const value = input.val();
    const isValid =
      value === KEPT || isVariable(value) || !attempt(() => field.readSetting(name, value)).problem;
    // The field's own sentence would show the secret.
    const problem = isValid ? undefined : words.text("form.give", { expects: inWords(field.traits.expects) });
    row.show({ applies: "yes", problem });
  };
  input.val(textOf(credentials[name]) || (credentials[`has_${name}`] ? KEPT : "")).on("input", check);
  check();
  return row;
}
