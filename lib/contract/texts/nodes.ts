// What the nodes say by themselves, and their status lines.

export const NODES_TEXTS = {} as const;
