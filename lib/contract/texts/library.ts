// TPM's library: its error codes, its arguments and its files.

export const LIBRARY_TEXTS = {} as const;
