// One subscription to a card's events.
import { AXIS_EVENTS, INPUT_EVENTS, stamped, type CardEvent } from "../../contract/events";
import type { WatchEventsRequest } from "../../contract/requests/events";
import type { Axis } from "../axis/axis";
import { untilCancelled, type Caller } from "../core/job";
import { MotionCard } from "../features";
import { INPUT_CHANNELS, requireInput } from "../io/gpio";
import { gpioInput, KINDS, type Detector, type Report, type Senses } from "./detectors";
import { Outbox } from "./outbox";
import type { Happening } from "./publish";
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
  const [line, readings] = [card.interrupts, card.readings];
  const senses: Senses = { clock: card.clock, line, readings, debounce };

  // What happened before this moment goes to the other subscribers alone.
  card.scan();
  const detectors: Detector[] = channels.map((channel) => gpioInput(channel, senses));
  const factors = new Map<Axis, number>();
  for (const [event, kind] of Object.entries(KINDS)) {
    for (const axis of wants(event) ? axes : []) {
      detectors.push(...kind.detectors(axis, senses));
      if (kind.factors !== undefined) factors.set(axis, (factors.get(axis) ?? 0) | kind.factors);
    }
  }

  const outbox = new Outbox(caller);
  const report: Report = (name, details) => {
    if (!wants(name)) return;
    const event = stamped(name, details);
    try {
      react?.(event);
    } finally {
      outbox.send(event);
    }
  };
  const hear = ({ event, axis, position }: Happening): void => {
    if (axes.includes(axis)) report(event, { axis: axis.name, position: position ?? axis.position() });
  };
  const { listeners } = card.publisher;
  listeners.add(hear);
  const disarm = line.want(factors);
  const detach = card.attach({
    watching: detectors.length > 0,
    scan() {
      outbox.reportLoss();
      for (const detect of detectors) detect(report);
    },
  });
  return untilCancelled(caller, () => {
    listeners.delete(hear);
    detach();
    disarm();
  });
}
