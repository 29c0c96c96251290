// Starting and watching the driver process.

export const PROCESS_TEXTS = {} as const;
