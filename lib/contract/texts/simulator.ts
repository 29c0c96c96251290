// The simulated machine.

export const SIMULATOR_TEXTS = {} as const;
