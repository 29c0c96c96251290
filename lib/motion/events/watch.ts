// One subscription to a card's events.
import { AXIS_EVENTS, INPUT_EVENTS, MACHINE_EVENTS, stamped, type CardEvent } from "../../contract/events";
import { inWords } from "../../contract/phrase";
import type { WatchEventsRequest } from "../../contract/requests/events";
import type { Axis } from "../axis/axis";
import { untilCancelled, type Caller } from "../core/job";
import type { MotionCard } from "../features";
import { INPUT_CHANNELS, requireInput } from "../io/gpio";
import { requireNames } from "../io/named-io";
import {
  EVENT_KINDS,
  gpioInput,
  namedInput,
  type Detector,
  type DetectorContext,
  type EmitEvent,
} from "./detectors";
import { EventSender } from "./event-sender";
import { reactionOf } from "./reaction";

function inputsOf(card: MotionCard, { events, channel = ["all"] }: WatchEventsRequest): (number | string)[] {
  const namesInputEvent = INPUT_EVENTS.some((event) => events.includes(event));
  if (!namesInputEvent && !events.includes("all")) return [];
  const inputs = channel.flatMap((one) => (one === "all" ? INPUT_CHANNELS : one));
  return [...new Set(inputs)].filter((one) => typeof one === "string" || namesInputEvent || card.model.gpio);
}

function inputDetector(card: MotionCard, input: number | string, context: DetectorContext): Detector {
  if (typeof input === "number") {
    requireInput(card, input);
    return gpioInput(input, context);
  }
  const { conditions, interlocks } = card.machine;
  requireNames(card, [{ name: input, on: true }]);
  const name = interlocks.names.spelling(input);
  return namedInput(name, () => conditions.signal(name)?.value, context);
}

export function watchEvents(
  card: MotionCard,
  request: WatchEventsRequest,
  caller: Caller<CardEvent>,
): Promise<void> {
  const { events, axis: axisKeys = ["all"], debounce = 0 } = request;
  const isInAll = (event: string): boolean => !MACHINE_EVENTS.some((one) => one === event);
  const wants = (event: string): boolean =>
    events.some((one) => one === event || (one === "all" && isInAll(event)));
  const axes = AXIS_EVENTS.some(wants) ? card.select(axisKeys) : [];
  const react = reactionOf(card, request, caller.owner);
  const { clock, interrupts, scanCache } = card;
  const context: DetectorContext = { clock, interrupts, scanCache, debounce };

  // Scan first, so that earlier events go only to the other subscribers.
  card.scan();
  const detectors: Detector[] = inputsOf(card, request).map((input) => inputDetector(card, input, context));
  const factors = new Map<Axis, number>();
  for (const [event, kind] of Object.entries(EVENT_KINDS)) {
    for (const axis of wants(event) ? axes : []) {
      detectors.push(kind.detector(axis, context));
      if (kind.factors !== undefined) factors.set(axis, (factors.get(axis) ?? 0) | kind.factors);
    }
  }

  const sender = new EventSender(caller);
  const emit: EmitEvent = (name, details) => {
    // A door that cannot be read any more may be open, so a stop does not wait for its edge.
    if (name === "input-unknown" && request.reaction === "stop" && !wants(name))
      react?.(stamped(name, details));
    if (!wants(name)) return;
    const event = stamped(name, details);
    try {
      react?.(event);
    } finally {
      sender.send(event);
    }
  };
  const disarm = interrupts.subscribe(factors);
  let lastState = card.machine.state;
  const detach = card.attach({
    watching: detectors.length > 0,
    scan() {
      sender.reportLoss();
      for (const detect of detectors) detect(emit);
    },
    compared(axis, position) {
      if (axes.includes(axis)) emit("compare", { axis: axis.name, position });
    },
    machineChanged() {
      const { state, cause } = card.machine.status;
      if (state === lastState) return;
      lastState = state;
      emit("state", { state, message: cause && inWords(cause) });
    },
    interlockTripped: ({ code, message }) => emit("interlock", { code, message }),
    watchdogTripped: (cause) => emit("watchdog", { message: inWords(cause) }),
  });
  return untilCancelled(caller, () => {
    detach();
    disarm();
  });
}
