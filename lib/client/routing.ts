// Decides which cards of a machine get a request. Names hold across the machine; `all` and indexes do not.
import { isAll, isKeyOf, isNameOf } from "../contract/axis-keys";
import type { CardSettings } from "../contract/card-fields";
import { MotionError } from "../contract/errors";
import { AXIS_EVENTS } from "../contract/events";
import type { MachineRequest } from "../contract/machine";
import { nameKey } from "../contract/machine-names";
import type { Operation } from "../contract/operations";
import type { Outcome } from "../contract/outcome";
import { phrase, type Phrase } from "../contract/phrase";
import type { PointRequest } from "../contract/requests/axis";
import type { WatchEventsRequest } from "../contract/requests/events";
import type { SimulateInputRequest } from "../contract/requests/named-io";

export interface Member {
  readonly settings: CardSettings;
  readonly state: { readonly is: "opening" | "online" | "offline" };
}

/** The cards of a machine. The sender's own card comes first. */
export type Members<Card extends Member = Member> = readonly [Card, ...Card[]];

export interface Part<Card> {
  readonly card: Card;
  readonly request: object;
}

/** A request that was refused on its way, so no card knows of it. */
export class NotSent extends MotionError {
  constructor(text: Phrase, code: MotionError["code"] = "INVALID_INPUT") {
    super(code, text);
  }
}

/** One card's chip makes these motions. */
const ON_ONE_CARD: readonly Operation[] = ["interpolate", "runPath", "checkPath"];

/** Undefined if the machine has no such axis. */
export function cardOf<Card extends Member>([own, ...others]: Members<Card>, key: string): Card | undefined {
  if (isAll(key) || own.settings.axes.some((axis) => isKeyOf(axis, key))) return own;
  return others.find(({ settings }) => settings.axes.some((axis) => isNameOf(axis, key)));
}

/** The keys by their cards. An unknown key goes to the sender's own card, which says what is wrong. */
export function keysByCard<Card extends Member>(
  cards: Members<Card>,
  keys: readonly string[],
): Map<Card, string[]> {
  const shares = new Map<Card, string[]>();
  for (const key of keys) {
    const card = cardOf(cards, key) ?? cards[0];
    if (!shares.get(card)?.push(key)) shares.set(card, [key]);
  }
  return shares;
}

/** Writes `all` and indexes as names, which mean the same on every card. */
export function asNames({ settings: { axes } }: Member, keys: readonly string[]): string[] {
  return keys.flatMap((key) =>
    isAll(key) ? axes.map(({ name }) => name) : (axes.find((axis) => isKeyOf(axis, key))?.name ?? key),
  );
}

/** Every axis of the machine. */
export function allAxes([, ...others]: Members): string[] {
  return ["all", ...others.flatMap((card) => asNames(card, ["all"]))];
}

function anyOnline<Card extends Member>(cards: Members<Card>): Card {
  return cards.find(({ state }) => state.is === "online") ?? cards[0];
}

function cardForMachine<Card extends Member>(cards: Members<Card>, { action }: MachineRequest): Card {
  if (action === "stop" || action === "hold" || action === "alarm") return anyOnline(cards);
  // The driver process does not know a card that the pool has refused.
  return (action === "start" && cards.find(({ state }) => state.is === "offline")) || cards[0];
}

/** One card runs the whole command. One that is not online says so, or waits until it has opened. */
function cardForPoint<Card extends Member>(cards: Members<Card>, { axis, lift }: PointRequest): Card {
  const needed = [...keysByCard(cards, axis.concat(lift ?? [])).keys()];
  return needed.find(({ state }) => state.is !== "online") ?? needed[0] ?? cards[0];
}

/** Other cards give only their axes' events. Inputs and the machine's events come from the sender's own. */
function routeEvents<Card extends Member>(cards: Members<Card>, request: WatchEventsRequest): Part<Card>[] {
  const [own] = cards;
  const events = AXIS_EVENTS.filter((event) => request.events.some((one) => one === event || one === "all"));
  const shares = keysByCard(cards, request.axis ?? ["all"]);
  const others = [...shares].filter(([card]) => card !== own && events.length > 0);
  const reactionAxis = asNames(own, request.reactionAxis ?? ["all"]);
  const parts = others.map(([card, axis]) => {
    if (request.reaction !== "output" || typeof request.reactionChannel === "string")
      return { card, request: { ...request, events, axis, reactionAxis } };
    const names = { axis: axis.join(", "), card: card.settings.name, own: own.settings.name };
    throw new NotSent(phrase("nodes.reactionAcrossCards", names), "NOT_SUPPORTED");
  });
  return [{ card: own, request: { ...request, axis: shares.get(own) ?? [] } }, ...parts];
}

function routeByAxes<Card extends Member>(
  cards: Members<Card>,
  operation: Operation,
  request: object,
): Part<Card>[] {
  const [own] = cards;
  const { axis = [], after } = request as { axis?: string | string[]; after?: string[] };
  if (typeof axis === "string") {
    const card = cardOf(cards, axis) ?? own;
    return [{ card, request: after && card !== own ? { ...request, after: asNames(own, after) } : request }];
  }
  if (axis.length === 0) return [{ card: own, request }];
  if (operation === "refuse")
    return [{ card: anyOnline(cards), request: { ...request, axis: asNames(own, axis) } }];
  // With a wrong name in the list, only a stop may act on the other axes.
  const unknown = operation === "stop" ? undefined : axis.find((key) => !cardOf(cards, key));
  const shares = [...keysByCard(cards, unknown === undefined ? axis : [unknown])];
  const [first, second] = shares.map(([{ settings }, keys]) => ({
    card: settings.name,
    axis: keys.join(", "),
  }));
  if (first && second && ON_ONE_CARD.includes(operation)) {
    const names = { ...first, otherAxis: second.axis, otherCard: second.card };
    throw new NotSent(phrase("nodes.pathAcrossCards", names), "NOT_SUPPORTED");
  }
  return shares.map(([card, keys]) => ({ card, request: { ...request, axis: keys } }));
}

/** Throws `NotSent` for a request that several cards cannot share. */
export function route<Card extends Member>(
  cards: Members<Card>,
  operation: Operation,
  request: object,
): Part<Card>[] {
  if (cards.length === 1) return [{ card: cards[0], request }];
  switch (operation) {
    case "machine":
      return [{ card: cardForMachine(cards, request as MachineRequest), request }];
    case "goToPoint":
      return [{ card: cardForPoint(cards, request as PointRequest), request }];
    case "readMachine":
    case "io":
    case "readIo":
      return [{ card: anyOnline(cards), request }];
    case "simulateInput": {
      const key = nameKey((request as SimulateInputRequest).input);
      const card = cards.find(({ settings }) => settings.inputs.some(({ name }) => nameKey(name) === key));
      return [{ card: card ?? cards[0], request }];
    }
    case "controlMachine":
      return cards.map((card) => ({ card, request }));
    case "watchEvents":
      return routeEvents(cards, request as WatchEventsRequest);
    default:
      return routeByAxes(cards, operation, request);
  }
}

/** Waits for all parts, so that none is still at work when the first error is thrown. */
export async function allOf<Result>(parts: readonly Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(parts);
  return Promise.all(parts);
}

/** The outcome of a command whose parts ran at the same time. It is done only if each of them is. */
export function joinOutcomes(parts: readonly Outcome[]): Outcome {
  return {
    outcome: "done",
    ...parts.find(({ reason }) => reason),
    positions: Object.fromEntries(parts.flatMap(({ positions }) => Object.entries(positions))),
    duration: Math.max(0, ...parts.map(({ duration }) => duration)),
  };
}
