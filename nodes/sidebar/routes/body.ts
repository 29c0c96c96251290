// Reads what a route was sent, as strictly as a node reads its fields.
import { MotionError } from "../../../lib/contract/errors";
import { describeValue, text } from "../../../lib/contract/fields";
import { inWords } from "../../../lib/contract/phrase";
import type { CardHandle } from "../../card/handle";

export type Body = Readonly<Record<string, unknown>>;
/** By the id of the config node. */
export type DeployedCards = ReadonlyMap<string, CardHandle>;

/** Ids are remembered, so their size is bounded. */
const LONGEST_ID = 64;

export function asBody(value: unknown): Body {
  return typeof value === "object" && value !== null ? (value as Body) : {};
}

export function readId(label: string, value: unknown): string {
  const id = text().read(label, value);
  if (id.length <= LONGEST_ID) return id;
  throw new MotionError(
    "INVALID_INPUT",
    `${label} cannot be ${inWords(describeValue(id))}. Give up to ${LONGEST_ID} characters.`,
  );
}

export function cardIn({ card }: Body, cards: DeployedCards): CardHandle {
  const handle = cards.get(text().read("card", card));
  if (handle) return handle;
  throw new MotionError("CARD_OFFLINE", "This card is not deployed. Deploy it first.");
}
