// GPIO, the latch, Motionnet and the licence.

export const IO_TEXTS = {} as const;
