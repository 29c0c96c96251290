// The commands of m114-machine.
import { MotionError, required } from "../../contract/errors";
import {
  needsReset,
  type MachineOutcome,
  type MachineRequest,
  type MachineStatus,
} from "../../contract/machine";
import type { Outcome } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { RefusalRequest, StopMode } from "../../contract/requests/axis";
import { requireHomed, requireReady } from "../axis/checks";
import { reset as resetAxes } from "../control/servo";
import { markEmergencyStop } from "../control/stop";
import type { Card } from "../core/card";
import { untilCancelled, type Caller } from "../core/job";
import { until, type Steps } from "../core/steps";
import { doneAtOnce, outcomeOf } from "../core/task";
import { ALARM_LIMIT } from "../machine/alarms";
import { requireAllOnline, requireAtRest, requireNoAlarm, runProcedure } from "./procedure";
import { resume, returnAxes } from "./resume";

/** At rest, scans are slow, so the last readings may be old. */
function scanAll({ machine }: Card): void {
  for (const card of machine.cards) card.scan();
}

function start(card: Card, caller: Caller): MachineOutcome {
  const { machine } = card;
  if (machine.haltedSince(caller)) return outcomeOf("stopped", machine.axes);
  machine.requireNotStopped();
  if (machine.cycle) throw new MotionError("BUSY", phrase("machine.alreadyInCycle"));
  requireAllOnline(card);
  requireAtRest(card);
  machine.axes.forEach(requireReady);
  machine.axes.forEach(requireHomed);
  const broken = machine.interlocks.ofStart();
  if (broken) throw broken;
  requireNoAlarm(card);
  return { ...doneAtOnce(machine.axes), cycle: machine.start().id };
}

function finish(card: Card, caller: Caller): Promise<Outcome> {
  const { machine } = card;
  const { cycle } = machine;
  let isSecond = false;
  function* steps(): Steps {
    if (!cycle) return;
    yield* until(card.clock, () => !cycle.isWaiting);
    // Of two branches that waited with a `finish`, only one may go on.
    isSecond = cycle.finishing && caller.cycle !== undefined;
    // `runProcedure` ends the second one at this yield.
    if (isSecond) yield;
    cycle.finishing = true;
    for (; !cycle.end; yield) {
      if (cycle.isWaiting) continue;
      for (const member of machine.cards) member.attempt(() => member.scheduler.stopEndless());
      // A fault is seen at the end of its scan, and until then its cycle's tasks are neither queued nor running.
      const isOver = machine.cards.every(
        ({ scheduler, axes }) => !scheduler.busy && axes.every(({ fault }) => !fault),
      );
      if (isOver && !cycle.end) return machine.finish();
    }
  }
  const isHalted = (): boolean =>
    cycle ? (cycle.end ?? "finished") !== "finished" : needsReset(machine.state);
  return runProcedure(card, caller, steps(), () => isSecond || isHalted());
}

/** Done when the motion that the hold met has come to rest. */
function untilHeld(card: Card, caller: Caller): Promise<Outcome> {
  const { machine } = card;
  const stopping = machine.axes.filter(({ activity }) => activity === "stopping");
  const atRest = (): boolean =>
    stopping.every((axis) => axis.activity !== "stopping" || !machine.axes.includes(axis));
  function* steps(): Steps {
    yield* until(card.clock, atRest);
    requireAllOnline(card);
  }
  return runProcedure(card, caller, steps());
}

function alarm(card: Card, words: string, caller: Caller): Promise<Outcome> {
  const text = phrase("common.foreign", { text: words });
  if (card.machine.holdWithAlarm("ALARM", text, caller.ticket)) return untilHeld(card, caller);
  throw new MotionError("QUEUE_FULL", phrase("machine.tooManyAlarms", { limit: ALARM_LIMIT }));
}

async function stop(card: Card, mode: StopMode, caller: Caller): Promise<Outcome> {
  const { machine, clock } = card;
  const began = clock.now();
  const atRest = machine.stop(mode === "ramp" ? "quick" : mode, caller.ticket);
  if (mode === "emergency") markEmergencyStop(card, machine.axes);
  await atRest;
  requireAllOnline(card);
  return outcomeOf("done", machine.axes, clock.now() - began);
}

/** An axis whose fault still stands keeps its alarm. Its error is reported once all else is reset. */
async function reset(card: Card, caller: Caller): Promise<Outcome> {
  const { machine, clock } = card;
  const began = clock.now();
  const isHalted = (): boolean => machine.stoppedSince(caller);
  const requireNoEmergency = (): void => {
    if (machine.emergencyInputIsOn) throw new MotionError("EMERGENCY_STOP", phrase("machine.emergencyInput"));
  };
  function* untilAtRest(): Steps {
    requireNoEmergency();
    yield* until(clock, () => machine.axes.every(({ activity }) => activity !== "stopping"));
  }
  const waited = await runProcedure(card, caller, untilAtRest(), isHalted);
  if (waited.reason) return waited;
  const results = await Promise.allSettled(
    machine.cards.flatMap((member) => member.axes.map((axis) => resetAxes(member, [axis], caller))),
  );
  if (isHalted()) return outcomeOf("stopped", machine.axes, clock.now() - began);
  requireNoEmergency();
  // An alarm that came after the reset was given has not been seen by whoever gave it.
  if (!machine.haltedSince(caller)) machine.reset();
  for (const result of results) if (result.status === "rejected") throw result.reason;
  const reason = machine.haltedSince(caller) ? "stopped" : "done";
  return outcomeOf(reason, machine.axes, clock.now() - began);
}

export function machineCommand(
  card: Card,
  { action, mode = "ramp", text, value }: MachineRequest,
  caller: Caller,
): MachineOutcome | Promise<MachineOutcome> {
  const { machine } = card;
  if (action === "stop") return stop(card, mode, caller);
  if (action === "hold") {
    machine.hold(phrase("machine.holdWasGiven"), caller.ticket);
    return untilHeld(card, caller);
  }
  scanAll(card);
  if (action === "reset") return reset(card, caller);
  // While the cycle finishes, only its first `finish` goes on.
  const hasEnded = !machine.isInCycle(caller) || (machine.cycle?.finishing && action !== "alarm");
  if (caller.cycle !== undefined && hasEnded) return outcomeOf("stopped", machine.axes);
  switch (action) {
    case "start":
      return start(card, caller);
    case "finish":
      return finish(card, caller);
    case "resume":
      return resume(card, caller);
    case "return":
      return returnAxes(card, caller);
    case "alarm":
      return alarm(card, required(text, "text"), caller);
    case "override":
      machine.setOverride(required(value, "value"));
      return doneAtOnce(machine.axes);
  }
}

export function readMachine(card: Card): MachineStatus {
  scanAll(card);
  return card.machine.status;
}

export function controlMachine({ machine }: Card, _request: object, caller: Caller): Promise<void> {
  machine.controllers++;
  return untilCancelled(caller, () => machine.controllers--);
}

export function refuse(_card: Card, { error }: RefusalRequest): Outcome {
  throw MotionError.revive(error);
}
