// Comparators and trigger outputs.

export const COMPARE_TEXTS = {} as const;
