import { integer } from "../../lib/contract/fields";
import { ignoringErrors } from "../../lib/contract/ignoring-errors";
import { phrase } from "../../lib/contract/phrase";
import { findRawFunction } from "../../lib/contract/raw-functions";
import { defineNode } from "../shared/define";
import { stopAxes } from "../shared/refusal";
import { argumentList, argumentsFor } from "./arguments";
import { spec } from "./spec";

const MAX_STATUS_LENGTH = 32;

function isStop(values: { function?: string }): boolean {
  return findRawFunction(values.function ?? "")?.stop !== undefined;
}

/** Every raw stop takes its axis first. */
function axisOfStop(args: unknown): string | undefined {
  const index = ignoringErrors(() => integer({ min: 0 }).read("axis", argumentList(args)[0]));
  return index?.toString();
}

export default defineNode(spec, {
  async run(values, task) {
    const raw = findRawFunction(values.function);
    // The driver process refuses such a function anyway, and its arguments may hold a secret key.
    const args = raw && !raw.barred ? argumentsFor(raw, values.args) : [];
    const result = await task.ask("call", { function: values.function, args });
    if (!("value" in result))
      return {
        outcome: result,
        text: phrase(result.outcome === "done" ? "nodes.statusDone" : "nodes.statusAborted"),
      };
    return { payload: result.value, text: JSON.stringify(result.value).slice(0, MAX_STATUS_LENGTH) };
  },
  isUrgent: isStop,
  isCommand: (values) => !isStop(values) && findRawFunction(values.function ?? "")?.changes !== false,
  stopAnyway: (values, task) => (isStop(values) ? stopAxes(task, axisOfStop(values.args)) : undefined),
});
