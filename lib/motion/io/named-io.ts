// The commands of m114-io.
import type { Condition } from "../../contract/condition";
import { refuse, required } from "../../contract/errors";
import type { AbortReason, Outcome } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { IoNotice, IoRequest, IoValues } from "../../contract/requests/named-io";
import { runInBackground } from "../core/background";
import type { Card } from "../core/card";
import { untilCancelled, type Caller } from "../core/job";
import type { Steps } from "../core/steps";
import { ABORTED_BY_DEPLOY, outcomeOf } from "../core/task";
import { findOutput } from "./find-output";
import { IoWait } from "./io-wait";
import { WATCH_BUFFER } from "./motionnet";
import { NamedOutput } from "./named-output";

export function requireNames({ machine }: Card, terms: Condition | undefined): void {
  const problem = machine.interlocks.names.conditionProblem(terms);
  if (problem) refuse(problem);
}

function* wait(
  card: Card,
  request: IoRequest,
  caller: Caller,
  output?: NamedOutput,
): Steps<"done" | AbortReason> {
  const { machine } = card;
  const cycle = machine.isInCycle(caller) ? machine.cycle : undefined;
  const waiting = new IoWait(card, request);
  let interruptions = output?.interruptions;
  for (; ; yield) {
    if (cycle?.end) return cycle.end === "finished" ? "stopped" : cycle.end;
    if (cycle ? cycle.finishing : caller.cycle !== undefined || machine.waitsEndedSince(caller))
      return "stopped";
    // Outside a cycle nothing switches the output on again.
    if (!cycle && output?.interruptions !== interruptions) return "fault";
    if (cycle?.held) {
      waiting.pause();
      continue;
    }
    // A cylinder that a hold has let go needs its whole stroke again.
    if (output?.interruptions !== interruptions) waiting.restart();
    interruptions = output?.interruptions;
    const state = waiting.step();
    if (state === "done") return state;
    if (state === "waiting") continue;
    if (!cycle || request.alarm === undefined) throw waiting.timeoutError();
    waiting.raiseAlarm();
  }
}

export function io(card: Card, request: IoRequest, caller: Caller): Outcome | Promise<Outcome> {
  const { machine, clock } = card;
  const { output: name, until, settle } = request;
  const began = clock.now();
  requireNames(card, until);
  if ((name ?? until ?? settle) === undefined) refuse(phrase("io.nothingToWaitFor"));
  const target = name === undefined ? undefined : findOutput(card, name);
  const output = target instanceof NamedOutput ? target : undefined;
  if (target) {
    const on = required(request.value, "value");
    // The late clean-up of an ended cycle must not disturb the next one.
    if (caller.cycle !== undefined && output?.isLockedFor(on, caller)) return outcomeOf("stopped", []);
    target.set(on, caller);
  }
  if ((until ?? settle) === undefined) return outcomeOf("done", []);
  function* steps(): Steps<Outcome> {
    const result = yield* wait(card, request, caller, output);
    const confirms = result === "done" && request.value === output?.isOn && machine.isInCycle(caller);
    if (output && confirms) output.confirmation = request;
    return outcomeOf(result, [], clock.now() - began);
  }
  const all = steps();
  const first = all.next();
  return first.done
    ? first.value
    : runInBackground(card, all, caller).then((end) => end ?? ABORTED_BY_DEPLOY);
}

export function readIo({ machine }: Card): IoValues {
  const names = machine.interlocks.names.ofKinds("input", "flag", "output", "lamp");
  return Object.fromEntries(names.map((name) => [name, machine.conditions.signal(name)?.value ?? null]));
}

/** Sends all values, and again at each change. */
export function watchIo(card: Card, _request: object, caller: Caller<IoNotice>): Promise<void> {
  let seenChanges: number | undefined;
  let lastRead: string | undefined;
  let unsent = 0;
  const scan = (): void => {
    const { changes } = card.machine.conditions;
    if (changes === seenChanges && unsent === 0) return;
    seenChanges = changes;
    const values = readIo(card);
    const summary = JSON.stringify(values);
    if (summary !== lastRead) unsent++;
    lastRead = summary;
    if (unsent === 0 || caller.backlog >= WATCH_BUFFER) return;
    caller.notify({ values, lost: unsent - 1 });
    unsent = 0;
  };
  scan();
  return untilCancelled(caller, card.attach({ watching: true, scan }));
}
