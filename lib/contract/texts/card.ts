// A card as a whole, and raw calls.

export const CARD_TEXTS = {} as const;
