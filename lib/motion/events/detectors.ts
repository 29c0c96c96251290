// Tells each kind of event from what a scan reads. A detector starts from the state that it finds.
//
// An edge can show twice: in the level, and in an interrupt or a stop cause, a scan apart. So those only make the
// input count as on for that scan, and the one rising edge of the combined level is the event.
import type { AxisEventName, EventDetails, EventName } from "../../contract/events";
import type { Clock } from "../../driver/clock";
import { INTERRUPT, IO, STOP_CAUSE } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { Edges } from "./edges";
import type { InterruptLine } from "./interrupt-line";
import type { Readings } from "./readings";

export interface Senses {
  readonly clock: Clock;
  readonly readings: Readings;
  readonly line: InterruptLine;
  /** In milliseconds. */
  readonly debounce: number;
}

export type Report = (event: EventName, details: EventDetails) => void;
/** Runs once in each scan. */
export type Detector = (report: Report) => void;

interface Kind {
  /** The interrupt factors that show it. 0 stands for an error, which needs none; undefined for no interrupt. */
  readonly factors?: number;
  readonly detectors: (axis: Axis, senses: Senses) => Detector[];
}

function at(axis: Axis, { readings }: Senses, interrupted: unknown = false): EventDetails {
  return { axis: axis.name, position: readings.position(axis), source: interrupted ? "interrupt" : "scan" };
}

/** A motion that is shorter than a scan shows only in the count of launches. */
function motion(axis: Axis, senses: Senses): Detector {
  let { moving: wasMoving, startCount: launches } = axis;
  return (report) => {
    // Taking up backlash is the start of a motion, not one of its own.
    const moving = axis.moving || axis.takesUpBacklash;
    const began = !wasMoving && (moving || axis.startCount !== launches);
    const ended = !moving && (wasMoving || began);
    wasMoving = moving;
    launches = axis.startCount;
    if (began) report("started", at(axis, senses));
    if (!ended) return;
    const { events, errors } = senses.line.wordsOf(axis);
    report("stopped", at(axis, senses, events & INTERRUPT.normalStop || errors));
  };
}

interface Input {
  readonly event: EventName;
  readonly signal: number;
  readonly factor?: number;
  /** Shows a pulse that the scan missed, if the pulse stopped the axis. */
  readonly cause?: number;
  readonly neverDebounced?: boolean;
  readonly details?: EventDetails;
}

function input(axis: Axis, senses: Senses, spec: Input): Detector {
  const { event, signal, factor = 0, cause = 0, neverDebounced, details } = spec;
  const isOn = (): boolean => (axis.io & signal) !== 0;
  const causedStop = (): boolean => cause !== 0 && (senses.readings.stopCauses(axis) & cause) !== 0;
  const edges = new Edges<EventDetails>(senses.clock, neverDebounced ? 0 : senses.debounce, isOn());
  // The motion in which the input last showed. A ramp may report its cause long after the switch is passed.
  let shownIn = isOn() || causedStop() ? axis.startCount : undefined;
  return (report) => {
    const { events, errors } = senses.line.wordsOf(axis);
    const on = isOn() || (events & factor) !== 0 || (shownIn !== axis.startCount && causedStop());
    if (on) shownIn = axis.startCount;
    const edge = edges.sample(on, () => at(axis, senses, events & factor || errors & cause));
    if (edge && on) report(event, { ...edge, ...details });
  };
}

/** Its position is the one that the card latched, not the one at the scan. */
function latch(axis: Axis, senses: Senses): Detector {
  const isOn = (): boolean => (axis.io & IO.latch) !== 0;
  const edges = new Edges<EventDetails>(senses.clock, senses.debounce, isOn());
  let last = senses.readings.latched(axis);
  return (report) => {
    const position = senses.readings.latched(axis);
    const interrupted = (senses.line.wordsOf(axis).events & INTERRUPT.latchInput) !== 0;
    const on = isOn() || interrupted || position !== last;
    last = position;
    const edge = edges.sample(on, () => ({ ...at(axis, senses, interrupted), position }));
    if (edge && on) report("latch", edge);
  };
}

/** Once for each motion, whether the card stopped the axis there or we did. */
function softLimit(axis: Axis, senses: Senses): Detector {
  const causes = STOP_CAUSE.positiveSoftLimit | STOP_CAUSE.negativeSoftLimit;
  const reached = (): boolean =>
    axis.fault?.code === "SOFT_LIMIT" || (senses.readings.stopCauses(axis) & causes) !== 0;
  let shownIn = reached() ? axis.startCount : undefined;
  return (report) => {
    if (shownIn === axis.startCount || !reached()) return;
    shownIn = axis.startCount;
    report("soft-limit", at(axis, senses, senses.line.wordsOf(axis).errors & causes));
  };
}

function fault(axis: Axis, senses: Senses): Detector {
  let last = axis.fault;
  return (report) => {
    const fresh = axis.fault === last ? undefined : axis.fault;
    last = axis.fault;
    if (fresh) report("fault", { ...at(axis, senses), code: fresh.code, message: fresh.message });
  };
}

function inputs(...specs: Input[]): Kind {
  return {
    factors: specs.reduce((mask, { factor = 0 }) => mask | factor, 0),
    detectors: (axis, senses) => specs.map((spec) => input(axis, senses, spec)),
  };
}

function one(detector: (axis: Axis, senses: Senses) => Detector, factors?: number): Kind {
  return { factors, detectors: (axis, senses) => [detector(axis, senses)] };
}

/** Lets through one of the two events that `motion` gives. */
function onlyOfMotion(wanted: EventName): typeof motion {
  return (axis, senses) => {
    const detect = motion(axis, senses);
    return (report) => detect((event, details) => event === wanted && report(event, details));
  };
}

/** Causes come before their effects, so that the events of one scan are in their true order. */
export const KINDS: Readonly<Record<Exclude<AxisEventName, "compare">, Kind>> = {
  started: one(onlyOfMotion("started")),
  "slow-down": inputs({
    event: "slow-down",
    signal: IO.slowDown,
    factor: INTERRUPT.slowDown,
    cause: STOP_CAUSE.slowDown,
  }),
  // The chip has an interrupt for the home switch only where that switch works the latch.
  "home-switch": one((axis, senses) => input(axis, senses, { event: "home-switch", signal: IO.home })),
  latch: one(latch, INTERRUPT.latchInput),
  "end-limit": inputs(
    ...(["positive", "negative"] as const).map((direction) => ({
      event: "end-limit" as const,
      signal: IO[`${direction}Limit`],
      cause: STOP_CAUSE[`${direction}Limit`],
      details: { direction },
    })),
  ),
  "soft-limit": one(softLimit, 0),
  alarm: inputs({ event: "alarm", signal: IO.alarm, cause: STOP_CAUSE.alarm, neverDebounced: true }),
  emergency: inputs({
    event: "emergency",
    signal: IO.emergency,
    cause: STOP_CAUSE.emergency,
    neverDebounced: true,
  }),
  stopped: one(onlyOfMotion("stopped"), INTERRUPT.normalStop),
  fault: one(fault),
};

/** GPIO inputs have no interrupt on any model. */
export function gpioInput(channel: number, { clock, debounce, readings }: Senses): Detector {
  const edges = new Edges<EventDetails>(clock, debounce, readings.input(channel));
  return (report) => {
    const on = readings.input(channel);
    const edge = edges.sample(on, () => ({ channel }));
    if (edge) report(on ? "input-on" : "input-off", edge);
  };
}
