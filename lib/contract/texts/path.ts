// Interpolations and paths.

export const PATH_TEXTS = {} as const;
