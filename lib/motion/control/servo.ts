// Servo on, servo off, and the reset of a fault.
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import { ERC_PULSE_MS, ERC_WIDTH, IO } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { requireNoAlarmOrEmergency, requireNoFault } from "../axis/checks";
import { hasAlarmOrEmergency } from "../axis/faults";
import { untilEncoderSettles } from "../axis/stopping";
import type { Card } from "../core/card";
import { atOnce, type Job } from "../core/job";
import { together, until, wait, type Steps } from "../core/steps";
import { doneAtOnce, positionsOf } from "../core/task";

/** How long ERC stays on where it is set to be a level, not a pulse. */
const ERC_LEVEL_MS = 13;
/** How long a drive may take to drop its alarm after the reset. */
const ALARM_RELEASE_MS = 1000;
/** How long a drive may take to report ready, after `servoOnTime` or a reset. */
const READY_MS = 2000;

/** Clears the drive's deviation counter, so that it does not jump to catch up with old pulses. */
function* pulseErc(axis: Axis): Steps {
  axis.motor.setOutput("erc", true);
  yield* wait(axis.clock, ERC_PULSE_MS.at(ERC_WIDTH[axis.settings.ercWidth]) ?? ERC_LEVEL_MS);
  axis.motor.setOutput("erc", false);
}

/** The job has only the axes that need it, so that it does not wait for moving ones. The outcome lists `all`. */
async function runIfNeeded(card: Card, all: readonly Axis[], job: Job, sender: Sender): Promise<Outcome> {
  if (job.axes.length === 0 && all.length > 0) return doneAtOnce(all);
  const outcome = { ...(await card.run(job, sender)), positions: positionsOf(all) };
  // The job goes on through a stop, but the flow must not: its next step is often a move.
  const isOvertaken = !outcome.reason && card.scheduler.stoppedSince(all, sender);
  return isOvertaken ? { ...outcome, outcome: "aborted", reason: "stopped" } : outcome;
}

function* switchOn(axis: Axis): Steps {
  yield* pulseErc(axis);
  axis.motor.setOutput("servo", true);
  yield* wait(axis.clock, axis.settings.servoOnTime);
  // Many drives report ready only with the servo on, so this cannot be checked before.
  if (!(yield* until(axis.clock, () => axis.driveReady, READY_MS))) {
    const timeout = axis.settings.servoOnTime + READY_MS;
    throw axis.error("TIMEOUT", phrase("axis.readyTimeout", { timeout }));
  }
  axis.counters.syncToEncoder();
  axis.setEnabled(true);
}

export function enable(card: Card, all: readonly Axis[], sender: Sender): Promise<Outcome> {
  card.scan();
  const axes = all.filter(
    (axis) => !axis.enabled || axis.fault !== undefined || card.scheduler.awaitsDisable(axis),
  );
  let switching: readonly Axis[] = [];
  const job: Job = {
    axes,
    check() {
      axes.forEach(requireNoFault);
      axes.forEach(requireNoAlarmOrEmergency);
      switching = axes.filter((axis) => !axis.enabled);
    },
    run: () => together(switching.map(switchOn)),
    cleanUp() {
      for (const { enabled, motor, settings } of switching) {
        if (enabled) continue;
        motor.setOutput("erc", false);
        if (!settings.stayEnergised) motor.setOutput("servo", false);
      }
    },
  };
  return runIfNeeded(card, all, job, sender);
}

function switchOff(axis: Axis): void {
  axis.setEnabled(false);
  axis.motor.setOutput("servo", false);
  axis.recoverPosition();
}

/** Ramps down first: a servo that is switched off at speed coasts. */
export async function disable(card: Card, axes: readonly Axis[], sender: Sender): Promise<Outcome> {
  const { machine } = card;
  // The cycle keeps its commands, so that it can be resumed when the axis is enabled again.
  const holdsCycle = machine.cycle !== undefined && !machine.isInCycle(sender);
  const names = axes.map(({ name }) => name).join(", ");
  const stopped = holdsCycle
    ? machine.hold(phrase("machine.axisDisabled", { axis: names }), sender.ticket)
    : card.stop(axes, "ramp", "stopped", sender.ticket);
  const switched = card.run(
    { axes, isSafetyStep: true, run: () => atOnce(() => axes.forEach(switchOff)) },
    sender,
  );
  return (await Promise.all([stopped, switched]))[1];
}

function needsReset(axis: Axis): boolean {
  return axis.fault !== undefined || hasAlarmOrEmergency(axis);
}

function* clearFault(axis: Axis): Steps {
  if (!needsReset(axis)) return;
  const { motor, clock, settings } = axis;
  const hadAlarm = (axis.io & IO.alarm) !== 0 || axis.fault?.code === "DRIVE_ALARM";
  const powerWasCut = hadAlarm || axis.lostPower || axis.fault?.code === "EMERGENCY_STOP";
  if (hadAlarm) {
    // The reset powers the drive again, so its deviation counter must be cleared first.
    yield* pulseErc(axis);
    motor.setOutput("alarmReset", true);
    yield* wait(clock, settings.alarmResetTime);
    motor.setOutput("alarmReset", false);
    yield* until(clock, () => !(axis.io & IO.alarm), ALARM_RELEASE_MS);
  }
  requireNoAlarmOrEmergency(axis);
  // The flow's next step is often a move. That move reports a drive that never gets ready.
  if (axis.enabled) yield* until(clock, () => axis.driveReady, READY_MS);
  if (powerWasCut || axis.counters.hasEncoder) {
    yield* pulseErc(axis);
    yield* untilEncoderSettles(axis);
    axis.recoverPosition();
  }
  axis.setFault(undefined);
}

export function reset(card: Card, all: readonly Axis[], { owner, ticket }: Sender): Promise<Outcome> {
  // A reset belongs to no cycle, so it also runs and ends in a hold.
  const sender = { owner, ticket };
  card.scan();
  card.scheduler.refusals.clear(all, sender.ticket);
  const axes = all.filter(needsReset);
  const job: Job = {
    axes,
    check: () => axes.filter((axis) => axis.io & IO.emergency).forEach(requireNoAlarmOrEmergency),
    run: () => together(axes.map(clearFault)),
    cleanUp() {
      for (const { fault, motor } of axes) {
        if (!fault) continue;
        motor.setOutput("alarmReset", false);
        motor.setOutput("erc", false);
      }
    },
  };
  return runIfNeeded(card, all, job, sender);
}
