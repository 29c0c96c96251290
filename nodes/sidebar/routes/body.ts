// Reads a request's body, as strictly as a node reads its fields.
import { MotionError, refuse } from "../../../lib/contract/errors";
import { describeValue, text } from "../../../lib/contract/fields";
import { phrase } from "../../../lib/contract/phrase";
import type { DeployedCard } from "../../card/deployed-card";

export type Body = Readonly<Record<string, unknown>>;
/** By the id of the config node. */
export type DeployedCards = ReadonlyMap<string, DeployedCard>;

/** Ids are remembered, so their length is limited. */
const MAX_ID_LENGTH = 64;

export function asBody(value: unknown): Body {
  return typeof value === "object" && value !== null ? (value as Body) : {};
}

export function readId(label: string, value: unknown): string {
  const id = text().read(label, value);
  if (id.length <= MAX_ID_LENGTH) return id;
  refuse(phrase("nodes.idTooLong", { label, value: describeValue(id), max: MAX_ID_LENGTH }));
}

export function requestedCard(body: Body, cards: DeployedCards): DeployedCard {
  const card = cards.get(text().read("card", body.card));
  if (card) return card;
  throw new MotionError("CARD_OFFLINE", phrase("nodes.cardNotDeployed"));
}
