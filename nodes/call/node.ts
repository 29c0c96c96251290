import type { ValuesOf } from "../../lib/contract/fields";
import { findRawFunction } from "../../lib/contract/raw-functions";
import { defineNode } from "../shared/define";
import { argumentsFor } from "./arguments";
import { spec } from "./spec";

const LONGEST_STATUS = 32;

function isStop(values: ValuesOf<typeof spec.fields>): boolean {
  return findRawFunction(values.function)?.stop !== undefined;
}

export default defineNode(spec, {
  async run(values, turn) {
    const raw = findRawFunction(values.function);
    // The card refuses a function that is unknown or barred, and their arguments may hold a key.
    const args = raw && !raw.barred ? argumentsFor(raw, values.args) : [];
    const result = await turn.ask("call", { function: values.function, args }, { urgent: isStop(values) });
    if (!("value" in result)) return { outcome: result, text: result.outcome };
    return { payload: result.value, text: JSON.stringify(result.value).slice(0, LONGEST_STATUS) };
  },
  overtakes: isStop,
});
