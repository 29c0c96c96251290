// Refusals of the G-code reader.

export const GCODE_TEXTS = {} as const;
