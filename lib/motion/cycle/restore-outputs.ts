// The first part of a resume: checks the interlocks, and brings back the outputs that the hold changed.
import type { Card } from "../core/card";
import type { Steps } from "../core/steps";
import { IoWait } from "../io/io-wait";
import { NamedOutput } from "../io/named-output";

/** The longest wait for an output whose `set` had no time-out, and the longest time to settle. */
const CONFIRMATION_MS = 10_000;

function changedOutputs({ machine }: Card): NamedOutput[] {
  return machine.conditions.signals
    .filter((signal) => signal instanceof NamedOutput)
    .filter(({ restores }) => restores.length > 0);
}

export function requireInterlocksForResume(card: Card): void {
  const { machine } = card;
  const check = { isManual: false, assumed: card.machine.conditions.toBeRestored };
  const jobs = machine.cards.flatMap(({ scheduler, axes }) => scheduler.held.interruptedJobs(axes));
  const broken =
    machine.interlocks.ofCycle(check.assumed) ??
    jobs.map((job) => machine.interlocks.ofJob(job, check)).find(Boolean);
  if (broken) throw broken;
  for (const output of changedOutputs(card)) if (output.atResume) output.requireMayGoOn(check);
}

/** Waits as the cycle's `set` did, so that no axis moves before a cylinder is out again. */
function* untilConfirmed(card: Card, { confirmation }: NamedOutput, assumed: ReadonlySet<string>): Steps {
  if (!confirmation) return;
  const { timeout = CONFIRMATION_MS, settle = 0 } = confirmation;
  const wait = new IoWait(card, { ...confirmation, timeout, settle: Math.min(settle, CONFIRMATION_MS) });
  for (let state = wait.step(); state !== "done"; state = wait.step()) {
    // A door may open meanwhile. What the outputs themselves bring about is checked at the end.
    const broken = card.machine.interlocks.ofCycle(assumed);
    if (broken) throw broken;
    if (state === "waiting") yield;
    else if (confirmation.alarm === undefined) return;
    else {
      const error = wait.timeoutError();
      wait.raiseAlarm();
      throw error;
    }
  }
}

/** All at once, but an output waits for those that its interlock needs. */
export function* restoreOutputs(card: Card): Steps {
  const { interlocks } = card.machine;
  const isFree = ({ name, atResume }: NamedOutput): boolean =>
    !atResume || !interlocks.ofOutput(name, { isManual: false });
  const assumed = card.machine.conditions.toBeRestored;
  for (let left = changedOutputs(card); left.length > 0; left = changedOutputs(card)) {
    const free = left.filter(isFree);
    const now = free.length > 0 ? free : left;
    for (const output of now) if (output.atResume) output.requireMayGoOn({ isManual: false });
    for (const output of now) output.restore();
    for (const output of now) {
      yield* untilConfirmed(card, output, assumed);
      output.isBeingRestored = false;
    }
  }
}
