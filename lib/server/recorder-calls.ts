// Chooses the library calls that are worth keeping. The scan alone makes thousands a second.
import { MotionError } from "../contract/errors";
import type { EntryContent } from "../contract/record";
import { HIDDEN, summary } from "../contract/record-summary";
import { LibraryError } from "../driver/errors";
import { FUNCTIONS, type FunctionName } from "../driver/functions";
import type { Observer } from "../driver/library";
import { inputsOf, outputsOf, type FunctionSpec } from "../driver/parameters";
import { IO, MAX_AXES } from "../driver/values";

/** A read that keeps failing in the same way is recorded only once in this time. */
const REPEAT_MS = 1000;

/** These reads are recorded when the given bits change. The index bit changes too often to record. */
const WATCHED_BITS: Partial<Record<FunctionName, number>> = {
  motion_done: ~0,
  get_io_status: ~IO.index,
  check_error: ~0,
  get_axis_input: ~0,
};

export function observerOf(
  name: FunctionName,
  addEntry: (content: EntryContent) => void,
  now: () => number,
): Observer {
  const spec: FunctionSpec = FUNCTIONS[name];
  const parameters = inputsOf(spec);
  const takesCard = parameters[0]?.name === "card";
  const returnsKey = outputsOf(spec).some(({ secret }) => secret);
  const watchedBits = WATCHED_BITS[name];
  const lastAnswers: number[] = [];
  let failure: { text: string; time: number; leftOut: number } | undefined;

  const recordCall = (inputs: readonly unknown[], ending: object): void =>
    addEntry({
      kind: "call",
      cardNo: takesCard ? (inputs[0] as number) : undefined,
      name,
      inputs: inputs.map((input, index) => (parameters[index]?.secret ? HIDDEN : summary(input))),
      ...ending,
    });

  function recordFailure(inputs: readonly unknown[], thrown: Error): void {
    const isLibraryError = thrown instanceof LibraryError;
    if (isLibraryError && thrown.codeName === "WaitInterruptTimeout") return;
    const text = `${takesCard ? String(inputs[0]) : ""} ${thrown.message}`;
    if (!spec.changes && failure?.text === text && now() - failure.time < REPEAT_MS) {
      failure.leftOut++;
      return;
    }
    const error = isLibraryError
      ? { code: thrown.code, name: thrown.codeName }
      : summary(MotionError.from(thrown).message);
    recordCall(inputs, { error, leftOut: failure?.leftOut || undefined });
    failure = { text, time: now(), leftOut: 0 };
  }

  return (inputs, result) => {
    if (typeof result !== "number" && result instanceof Error) return recordFailure(inputs, result);
    if (spec.changes) return recordCall(inputs, { result: returnsKey ? HIDDEN : summary(result) });
    if (watchedBits === undefined) return;
    const axisKey = (inputs[0] as number) * MAX_AXES + (inputs[1] as number);
    const answer = (result as number) & watchedBits;
    if (lastAnswers[axisKey] === answer) return;
    lastAnswers[axisKey] = answer;
    recordCall(inputs, { result });
  };
}
