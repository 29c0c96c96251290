// What the machine's commands share: their checks, and a way to wait that a stop can end.
import { MotionError } from "../../contract/errors";
import type { Outcome } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import { runInBackground } from "../core/background";
import type { Card } from "../core/card";
import type { Caller } from "../core/job";
import type { Steps } from "../core/steps";
import { ABORTED_BY_DEPLOY, outcomeOf } from "../core/task";

/** Runs the first step at once, and the rest in the scan. Ends as stopped when `isHalted` returns true. */
export async function runProcedure(
  card: Card,
  caller: Caller,
  steps: Steps,
  isHalted: () => boolean = () => false,
): Promise<Outcome> {
  const began = card.clock.now();
  function* guarded(): Steps<Outcome> {
    for (; !isHalted(); yield) {
      if (steps.next().done) return outcomeOf("done", card.machine.axes, card.clock.now() - began);
    }
    return outcomeOf("stopped", card.machine.axes, card.clock.now() - began);
  }
  const all = guarded();
  const first = all.next();
  return first.done ? first.value : ((await runInBackground(card, all, caller)) ?? ABORTED_BY_DEPLOY);
}

export function requireAllOnline({ machine }: Card): void {
  const card = machine.offlineCard;
  if (card !== undefined) throw new MotionError("CARD_OFFLINE", phrase("machine.cardIsOffline", { card }));
}

export function requireAtRest(card: Card): void {
  const moving = card.machine.axes.find((axis) =>
    card
      .cardOf(axis)
      .scheduler.tasksOn(axis)
      .some(({ job }) => job.activity),
  );
  if (moving) throw moving.error("BUSY", phrase("machine.axisIsMoving"));
}

export function requireNoAlarm({ machine }: Card): void {
  const [alarm] = machine.status.alarms;
  if (alarm) throw new MotionError("MACHINE_STOPPED", phrase("machine.alarmStands", { alarm: alarm.text }));
}
