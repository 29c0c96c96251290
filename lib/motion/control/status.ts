import { MotionError, type ErrorData } from "../../contract/errors";
import { SIGNALS, type AxisStatus, type CardStatus, type WatchStatusRequest } from "../../contract/status";
import { IO } from "../../driver/values";
import type { Axis } from "../axis/axis";
import type { Card } from "../core/card";
import { untilCancelled, type Caller } from "../core/job";
import type { MotionCard } from "../features";

function axisStatus(card: MotionCard, axis: Axis): AxisStatus {
  const { motor, chip, scale, counters, fault } = axis;
  const io = motor.readSignals();
  const general = card.library.has("get_general_counter") ? chip.get_general_counter() : 0;
  return {
    position: axis.position(),
    command: scale.units(counters.command()),
    followingError: counters.hasEncoder && !axis.searchingHome ? scale.units(counters.lag()) : null,
    speed: axis.moving ? scale.units(motor.readRate() * (axis.currentMove.share ?? 1)) : 0,
    unit: axis.settings.unit,
    state: axis.state,
    enabled: axis.enabled,
    homed: axis.homed,
    queued: card.scheduler.queued(axis),
    fault: fault ? { code: fault.code, message: fault.message } : null,
    signals: Object.fromEntries(
      SIGNALS.map((name) => [name, (io & IO[name]) !== 0]),
    ) as AxisStatus["signals"],
    counters: {
      error: scale.units(chip.get_error_counter()),
      general: counters.generalInUnits ? scale.units(general) : general,
    },
    // Rounded, so that jitter does not count as a change.
    scan: { period: Math.round(card.scanPeriod.period), warning: card.scanWarnings.message },
  };
}

export function status(card: MotionCard, request: { axis: string[] }): CardStatus {
  return Object.fromEntries(card.select(request.axis).map((axis) => [axis.name, axisStatus(card, axis)]));
}

/** While Node-RED is behind, readings are skipped: the next reading replaces them. */
export function watchStatus(
  card: MotionCard,
  request: WatchStatusRequest,
  caller: Caller<CardStatus>,
): Promise<void> {
  let last: string | undefined;
  const report = (): void => {
    if (caller.backlog > 0) return;
    const reading = status(card, request);
    const text = request.changesOnly ? JSON.stringify(reading) : undefined;
    if (text === undefined || text !== last) caller.notify(reading);
    last = text;
  };
  return new Promise((resolve, reject) => {
    report();
    const timer = setInterval(() => {
      try {
        report();
      } catch (error) {
        clearInterval(timer);
        reject(MotionError.from(error));
      }
    }, request.interval);
    caller.onCancel(() => {
      clearInterval(timer);
      resolve();
    });
  });
}

export function watchFaults(card: Card, _request: object, caller: Caller<ErrorData>): Promise<void> {
  const report = (error: MotionError): void => caller.notify(error.data);
  // A run has reported done long ago, so nothing else would tell of its end. Each card hears of each trip.
  const interlockTripped = (error: MotionError): void =>
    void (card.machine.cards[0] === card && report(error));
  return untilCancelled(caller, card.attach({ faulted: report, interlockTripped }));
}
