// An axis's refusals and faults. Each follows the axis's name.

export const AXIS_TEXTS = {} as const;
