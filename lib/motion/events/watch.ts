// One subscription to a card's events.
import { AXIS_EVENTS, INPUT_EVENTS, stamped, type CardEvent } from "../../contract/events";
import type { WatchEventsRequest } from "../../contract/requests/events";
import type { Axis } from "../axis/axis";
import { untilCancelled, type Caller } from "../core/job";
import type { MotionCard } from "../features";
import { INPUT_CHANNELS, requireInput } from "../io/gpio";
import { EVENT_KINDS, gpioInput, type Detector, type DetectorContext, type EmitEvent } from "./detectors";
import { EventSender } from "./event-sender";
import type { PublishedEvent } from "./publish";
import { reactionOf } from "./reaction";

function channelsOf(card: MotionCard, { events, channel = ["all"] }: WatchEventsRequest): number[] {
  const named = INPUT_EVENTS.some((event) => events.includes(event));
  if (!named && !(events.includes("all") && card.model.gpio)) return [];
  const channels = [...new Set(channel.flatMap((one) => (one === "all" ? INPUT_CHANNELS : one)))];
  for (const one of channels) requireInput(card, one);
  return channels;
}

export function watchEvents(
  card: MotionCard,
  request: WatchEventsRequest,
  caller: Caller<CardEvent>,
): Promise<void> {
  const { events, axis: axisKeys = ["all"], debounce = 0 } = request;
  const wants = (event: string): boolean => events.some((one) => one === event || one === "all");
  const axes = AXIS_EVENTS.some(wants) ? card.select(axisKeys) : [];
  const channels = channelsOf(card, request);
  const react = reactionOf(card, request);
  const [interrupts, scanCache] = [card.interrupts, card.scanCache];
  const context: DetectorContext = { clock: card.clock, interrupts, scanCache, debounce };

  // Scan first, so that earlier events go only to the other subscribers.
  card.scan();
  const detectors: Detector[] = channels.map((channel) => gpioInput(channel, context));
  const factors = new Map<Axis, number>();
  for (const [event, kind] of Object.entries(EVENT_KINDS)) {
    for (const axis of wants(event) ? axes : []) {
      detectors.push(...kind.detectors(axis, context));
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
  const onPublished = ({ event, axis, position }: PublishedEvent): void => {
    if (axes.includes(axis)) emit(event, { axis: axis.name, position: position ?? axis.position() });
  };
  const { listeners } = card.publisher;
  listeners.add(onPublished);
  const disarm = interrupts.subscribe(factors);
  const detach = card.attach({
    watching: detectors.length > 0,
    scan() {
      sender.reportLoss();
      for (const detect of detectors) detect(emit);
    },
  });
  return untilCancelled(caller, () => {
    listeners.delete(onPublished);
    detach();
    disarm();
  });
}
