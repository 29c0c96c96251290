// One subscription to a card's events.
import { AXIS_EVENTS, INPUT_EVENTS, MACHINE_EVENTS, stamped, type CardEvent } from "../../contract/events";
import { inWords } from "../../contract/phrase";
import type { WatchEventsRequest } from "../../contract/requests/events";
import type { Axis } from "../axis/axis";
import { untilCancelled, type Caller } from "../core/job";
import type { MotionCard } from "../features";
import { INPUT_CHANNELS, requireInput } from "../io/gpio";
import { EVENT_KINDS, gpioInput, type Detector, type DetectorContext, type EmitEvent } from "./detectors";
import { EventSender } from "./event-sender";
import { reactionOf } from "./reaction";

function channelsOf(card: MotionCard, { events, channel = ["all"] }: WatchEventsRequest): number[] {
  const namesInputEvent = INPUT_EVENTS.some((event) => events.includes(event));
  if (!namesInputEvent && !(events.includes("all") && card.model.gpio)) return [];
  const channels = [...new Set(channel.flatMap((one) => (one === "all" ? INPUT_CHANNELS : Number(one))))];
  for (const one of channels) requireInput(card, one);
  return channels;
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
  const channels = channelsOf(card, request);
  const react = reactionOf(card, request);
  const { clock, interrupts, scanCache } = card;
  const context: DetectorContext = { clock, interrupts, scanCache, debounce };

  // Scan first, so that earlier events go only to the other subscribers.
  card.scan();
  const detectors: Detector[] = channels.map((channel) => gpioInput(channel, context));
  const factors = new Map<Axis, number>();
  for (const [event, kind] of Object.entries(EVENT_KINDS)) {
    for (const axis of wants(event) ? axes : []) {
      detectors.push(kind.detector(axis, context));
      if (kind.factors !== undefined) factors.set(axis, (factors.get(axis) ?? 0) | kind.factors);
    }
  }

  const sender = new EventSender(caller);
  const emit: EmitEvent = (name, details) => {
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
    watchdogTripped: (cause) => emit("watchdog", { message: inWords(cause) }),
  });
  return untilCancelled(caller, () => {
    detach();
    disarm();
  });
}
