import type { Field } from "../../../lib/contract/fields";
import { inWords } from "../../../lib/contract/phrase";
import type { EditorNode } from "./red";
import { Row } from "./row";
import { attempt, isVariable, textOf } from "./values";
import type { Strings } from "./strings";

/** Node-RED's placeholder for a saved password, which the editor never receives. */
const SAVED_PASSWORD = "__PWRD__";

/** A password input. Node-RED finds it by its id and saves it. */
export function credentialRow(node: EditorNode, name: string, field: Field<unknown>, strings: Strings): Row {
  const row = new Row(name, strings);
  const { credentials = {} } = node;
  const input = $('<input type="password" autocomplete="new-password">');
  row.setInput(input, `node-input-${name}`);
  const check = (): void => {
    const value = input.val();
    const isValid =
      value === SAVED_PASSWORD || isVariable(value) || !attempt(() => field.readSetting(name, value)).problem;
    // The field's error message would quote the secret.
    const problem = strings.text("form.give", { expects: inWords(field.traits.expects) });
    row.show({ applies: "yes", problem: isValid ? undefined : problem });
  };
  input.val(textOf(credentials[name]) || (credentials[`has_${name}`] ? SAVED_PASSWORD : ""));
  input.on("input", check);
  check();
  return row;
}
