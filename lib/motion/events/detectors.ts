// Detects each kind of event from what a scan reads. A detector starts from the state that it finds.
//
// One edge can show twice, a scan apart: in the level, and in an interrupt or a stop cause. So an interrupt or a
// stop cause only makes the input count as on for that scan. The event is the rising edge of the combined level.
import type { AxisEventName, EventDetails, EventName } from "../../contract/events";
import type { Clock } from "../../driver/clock";
import { INTERRUPT, IO, STOP_CAUSE } from "../../driver/values";
import type { Axis } from "../axis/axis";
import { EdgeDetector } from "./edges";
import type { Interrupts } from "./interrupts";
import type { ScanCache } from "./scan-cache";

export interface DetectorContext {
  readonly clock: Clock;
  readonly scanCache: ScanCache;
  readonly interrupts: Interrupts;
  /** In milliseconds. */
  readonly debounce: number;
}

export type EmitEvent = (event: EventName, details: EventDetails) => void;
/** Runs once in each scan. */
export type Detector = (emit: EmitEvent) => void;

interface EventKind {
  /** The interrupt factors to enable. 0 for an error interrupt, which needs none; undefined for no interrupt. */
  readonly factors?: number;
  readonly detector: (axis: Axis, context: DetectorContext) => Detector;
}

function detailsOf(axis: Axis, { scanCache }: DetectorContext, interrupted: unknown = false): EventDetails {
  return { axis: axis.name, position: scanCache.position(axis), source: interrupted ? "interrupt" : "scan" };
}

/** A motion that is shorter than a scan shows only in `startCount`. */
function motion(axis: Axis, context: DetectorContext): Detector {
  let { moving: wasMoving, startCount: lastStartCount } = axis;
  return (emit) => {
    // Taking up backlash is the start of a motion, not one of its own.
    const moving = axis.moving || axis.takesUpBacklash;
    const began = !wasMoving && (moving || axis.startCount !== lastStartCount);
    const ended = !moving && (wasMoving || began);
    wasMoving = moving;
    lastStartCount = axis.startCount;
    if (began) emit("started", detailsOf(axis, context));
    if (!ended) return;
    const { events, errors } = context.interrupts.statusOf(axis);
    emit("stopped", detailsOf(axis, context, events & INTERRUPT.normalStop || errors));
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

function input(axis: Axis, context: DetectorContext, spec: Input): Detector {
  const { event, signal, factor = 0, cause = 0, neverDebounced, details } = spec;
  const isOn = (): boolean => (axis.io & signal) !== 0;
  const causedStop = (): boolean => cause !== 0 && (context.scanCache.stopCauses(axis) & cause) !== 0;
  const edges = new EdgeDetector(context.clock, neverDebounced ? 0 : context.debounce, isOn());
  // The move in which the input was last seen. A ramped stop may report its cause long after the switch is passed.
  let seenAtStartCount = isOn() || causedStop() ? axis.startCount : undefined;
  return (emit) => {
    const { events, errors } = context.interrupts.statusOf(axis);
    const on = isOn() || (events & factor) !== 0 || (seenAtStartCount !== axis.startCount && causedStop());
    if (on) seenAtStartCount = axis.startCount;
    const edge = edges.sample(on, () => detailsOf(axis, context, events & factor || errors & cause));
    if (edge && on) emit(event, { ...edge, ...details });
  };
}

/** The event's position is the one that the card latched, not the one at the scan. */
function latch(axis: Axis, context: DetectorContext): Detector {
  const isOn = (): boolean => (axis.io & IO.latch) !== 0;
  const edges = new EdgeDetector(context.clock, context.debounce, isOn());
  let last = context.scanCache.latched(axis);
  return (emit) => {
    const position = context.scanCache.latched(axis);
    const interrupted = (context.interrupts.statusOf(axis).events & INTERRUPT.latchInput) !== 0;
    const on = isOn() || interrupted || position !== last;
    last = position;
    const edge = edges.sample(on, () => ({ ...detailsOf(axis, context, interrupted), position }));
    if (edge && on) emit("latch", edge);
  };
}

/** Once for each motion, whether the card stopped the axis there or we did. */
function softLimit(axis: Axis, context: DetectorContext): Detector {
  const causes = STOP_CAUSE.positiveSoftLimit | STOP_CAUSE.negativeSoftLimit;
  const reached = (): boolean =>
    axis.fault?.code === "SOFT_LIMIT" || (context.scanCache.stopCauses(axis) & causes) !== 0;
  let seenAtStartCount = reached() ? axis.startCount : undefined;
  return (emit) => {
    if (seenAtStartCount === axis.startCount || !reached()) return;
    seenAtStartCount = axis.startCount;
    emit("soft-limit", detailsOf(axis, context, context.interrupts.statusOf(axis).errors & causes));
  };
}

function fault(axis: Axis, context: DetectorContext): Detector {
  let last = axis.fault;
  return (emit) => {
    const newFault = axis.fault === last ? undefined : axis.fault;
    last = axis.fault;
    if (newFault)
      emit("fault", { ...detailsOf(axis, context), code: newFault.code, message: newFault.message });
  };
}

function inputs(...specs: Input[]): EventKind {
  return {
    factors: specs.reduce((mask, { factor = 0 }) => mask | factor, 0),
    detector(axis, context) {
      const detectors = specs.map((spec) => input(axis, context, spec));
      return (emit) => detectors.forEach((detect) => detect(emit));
    },
  };
}

/** Passes on only one of the two events of `motion`. */
function motionEvent(wanted: EventName): typeof motion {
  return (axis, context) => {
    const detect = motion(axis, context);
    return (emit) => detect((event, details) => event === wanted && emit(event, details));
  };
}

/** Causes come before their effects, so that the events of one scan are in their true order. */
export const EVENT_KINDS: Readonly<Record<Exclude<AxisEventName, "compare">, EventKind>> = {
  started: { detector: motionEvent("started") },
  "slow-down": inputs({
    event: "slow-down",
    signal: IO.slowDown,
    factor: INTERRUPT.slowDown,
    cause: STOP_CAUSE.slowDown,
  }),
  // The chip has an interrupt for the home switch only if that switch triggers the latch.
  "home-switch": {
    detector: (axis, context) => input(axis, context, { event: "home-switch", signal: IO.home }),
  },
  latch: { detector: latch, factors: INTERRUPT.latchInput },
  "end-limit": inputs(
    ...(["positive", "negative"] as const).map((direction) => ({
      event: "end-limit" as const,
      signal: IO[`${direction}Limit`],
      cause: STOP_CAUSE[`${direction}Limit`],
      details: { direction },
    })),
  ),
  "soft-limit": { detector: softLimit, factors: 0 },
  alarm: inputs({ event: "alarm", signal: IO.alarm, cause: STOP_CAUSE.alarm, neverDebounced: true }),
  emergency: inputs({
    event: "emergency",
    signal: IO.emergency,
    cause: STOP_CAUSE.emergency,
    neverDebounced: true,
  }),
  stopped: { detector: motionEvent("stopped"), factors: INTERRUPT.normalStop },
  fault: { detector: fault },
};

/** GPIO inputs have no interrupt on any model. */
export function gpioInput(channel: number, { clock, debounce, scanCache }: DetectorContext): Detector {
  const edges = new EdgeDetector(clock, debounce, scanCache.input(channel));
  return (emit) => {
    const on = scanCache.input(channel);
    const edge = edges.sample(on, () => ({ channel }));
    if (edge) emit(on ? "input-on" : "input-off", edge);
  };
}

/** An input that is known again gives an edge only if its level has changed. */
export function namedInput(
  name: string,
  read: () => boolean | undefined,
  { clock, debounce }: DetectorContext,
): Detector {
  let level = read();
  let edges = level === undefined ? undefined : new EdgeDetector(clock, debounce, level);
  return (emit) => {
    const wasKnown = level !== undefined;
    level = read();
    if (level === undefined) return void (wasKnown && emit("input-unknown", { channel: name }));
    edges ??= new EdgeDetector(clock, debounce, level);
    const edge = edges.sample(level, () => ({ channel: name }));
    if (edge) emit(level ? "input-on" : "input-off", edge);
  };
}
