// Going on from a hold: the checks before a resume, and the way back for axes that were moved.
import { MotionError } from "../../contract/errors";
import type { Outcome } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type { Axis } from "../axis/axis";
import { requireReady } from "../axis/checks";
import { legTo } from "../axis/route";
import { travelBack } from "../axis/travel";
import type { Card } from "../core/card";
import type { Caller, Job } from "../core/job";
import { until, type Steps } from "../core/steps";
import { positionsOf } from "../core/task";
import type { HeldPositions } from "../machine/held-positions";
import { requireAtRest, requireNoAlarm, runProcedure } from "./procedure";
import { requireInterlocksForResume, restoreOutputs } from "./restore-outputs";

/** A servo that has just stopped needs a moment to catch up with its pulses. */
function* untilSettled(card: Card, held: HeldPositions): Steps {
  yield* until(card.clock, () => held.complete);
  requireAtRest(card);
  for (const { counters, scale, settings } of held.enabledAxes) {
    const window = scale.pulses(settings.inPositionWindow);
    yield* until(card.clock, () => Math.abs(counters.lag()) <= window, settings.inPositionTimeout);
  }
  // A jog may have begun meanwhile.
  requireAtRest(card);
}

function requireInPlace(axis: Axis, held: HeldPositions): void {
  if (!held.isDisplaced(axis)) return;
  const { scale } = axis;
  const values = {
    position: scale.text(axis.position()),
    held: scale.pulsesText(scale.wrap(scale.pulses(held.of(axis)))),
  };
  throw axis.error("POSITION_MISSED", phrase("machine.axisDisplaced", values));
}

function* resumeInPlace(card: Card, held: HeldPositions): Steps {
  const requireCanGoOn = (): void => {
    requireInterlocksForResume(card);
    requireNoAlarm(card);
    requireAtRest(card);
    held.enabledAxes.forEach(requireReady);
    for (const axis of held.enabledAxes) requireInPlace(axis, held);
  };
  requireInterlocksForResume(card);
  requireNoAlarm(card);
  yield* untilSettled(card, held);
  requireCanGoOn();
  try {
    yield* restoreOutputs(card);
    requireCanGoOn();
  } catch (error) {
    card.machine.haltOutputs("hold");
    throw error;
  }
  card.machine.resume();
}

/** Done as soon as the cycle runs again. */
export function resume(card: Card, caller: Caller): Promise<Outcome> {
  const { machine } = card;
  const { cycle } = machine;
  const held = cycle?.held;
  function* steps(): Steps {
    machine.requireNotStopped();
    if (!cycle) throw new MotionError("INVALID_INPUT", phrase("machine.nothingToResume"));
    if (!held) return;
    const resuming = resumeInPlace(card, held);
    // A second resume may be quicker.
    yield* until(card.clock, () => cycle.held !== held || resuming.next().done === true);
  }
  return runProcedure(card, caller, steps(), () => machine.haltedSince(caller));
}

function returnJob(axis: Axis, held: HeldPositions): Job {
  return {
    axes: [axis],
    activity: "discrete",
    whenBusy: "refuse",
    check: () => requireReady(axis),
    route: () => [legTo(axis, axis.scale.pulses(held.of(axis)))],
    run() {
      axis.counters.syncToEncoder();
      return travelBack(axis, held.of(axis));
    },
  };
}

/** Brings the displaced axes back one at a time. The cycle stays held. */
export async function returnAxes(card: Card, caller: Caller): Promise<Outcome> {
  const { machine, clock } = card;
  const began = clock.now();
  const held = machine.cycle?.held;
  const isHalted = (): boolean => machine.haltedSince(caller);
  function* prepare(): Steps {
    machine.requireNotStopped();
    if (!held) throw new MotionError(machine.cycle ? "BUSY" : "INVALID_INPUT", phrase("machine.notHeld"));
    yield* untilSettled(card, held);
  }
  let outcome = await runProcedure(card, caller, prepare(), isHalted);
  // The moves are manual ones, even if the message has the cycle's id.
  const sender = { owner: caller.owner, ticket: caller.ticket };
  for (const axis of held?.inOrderOfReturn() ?? []) {
    if (outcome.reason || !held || machine.cycle?.held !== held) break;
    if (isHalted()) outcome = { ...outcome, outcome: "aborted", reason: "stopped" };
    else if (held.needsReturn(axis)) {
      // An axis that is jogged meanwhile must not meet this one.
      requireAtRest(card);
      outcome = await card.cardOf(axis).run(returnJob(axis, held), sender);
    }
  }
  if (!outcome.reason) held?.noteReturned();
  return { ...outcome, positions: positionsOf(machine.axes), duration: clock.now() - began };
}
