// The G and M codes that we know. A line may hold one code of each group.

const G_GROUPS = {
  motion: [0, 1, 2, 3],
  // Apart from the motion codes, because preambles write "G0 ... G80" on one line.
  cancelCycle: [80],
  once: [4, 28, 53, 92, 92.1],
  plane: [17, 18, 19],
  units: [20, 21],
  // Inches and millimetres again, as Mach3 and Siemens spell them.
  otherUnits: [70, 71],
  cancelCompensation: [40],
  toolLength: [43, 49],
  cancelScaling: [50],
  origin: [54],
  corners: [61, 61.1, 64],
  distance: [90, 91],
  centers: [90.1, 91.1],
  feedMode: [94],
};

const M_GROUPS = {
  stop: [0, 1, 2, 30],
  toolChange: [6],
  spindle: [3, 4, 5],
  coolant: [7, 8, 9],
};

/** `custom` is any other M code: what it means is up to the flow. */
export type Group = keyof typeof G_GROUPS | keyof typeof M_GROUPS | "custom";

function byCode(groups: Partial<Record<Group, number[]>>): ReadonlyMap<number, Group> {
  return new Map(
    Object.entries(groups).flatMap(([group, codes]) => codes.map((code) => [code, group as Group] as const)),
  );
}

export const G_CODES = byCode(G_GROUPS);
export const M_CODES = byCode(M_GROUPS);

type Refusal = [codes: number[], meaning: string, remedy: string];

const PLAIN_MOVES = "Have the CAM program write it as G0 to G3 moves.";

const G_REFUSALS: Refusal[] = [
  [[41, 41.1, 42, 42.1], "cutter compensation", "Have the CAM program offset the path itself."],
  [[33, 33.1, 72, 73, 74, 76, 81, 82, 83, 84, 85, 86, 87, 88, 89, 98, 99], "part of a cycle", PLAIN_MOVES],
  [[5, 5.1, 5.2, 5.3], "a spline", PLAIN_MOVES],
  [[16, 51, 68], "a change of coordinates", PLAIN_MOVES],
  [
    [10, 52, 55, 56, 57, 58, 59, 59.1, 59.2, 59.3],
    "another work origin",
    "Use G54 and the node's origin, or G92.",
  ],
  [[31, 38.2, 38.3, 38.4, 38.5], "probing", "Probe with the latch node before the path."],
  [[93, 95], "another feed mode", "Use G94, with feeds in units a minute."],
];

const M_REFUSALS: Refusal[] = [
  [[47, 97, 98, 99], "a subprogram or a repeat", "Write the moves out in full."],
  [[60, 66], "a wait for the machine", "Use M0, and resume the path from the flow."],
  [[70, 71, 72, 73], "a way to save and restore modes", "State the modes again instead."],
];

function explain(refusals: Refusal[], letter: string, code: number): string | undefined {
  const found = refusals.find(([codes]) => codes.includes(code));
  return found && `${letter}${code} is ${found[1]}, which is not supported. ${found[2]}`;
}

export function whyNotG(code: number): string {
  return (
    explain(G_REFUSALS, "G", code) ??
    `G${code} is not supported. Remove it, or choose a post-processor for plain G-code.`
  );
}

/** Nothing where the code does not bear on the motion, and so may go to the flow. */
export function whyNotM(code: number): string | undefined {
  if (!Number.isInteger(code) || code < 0) return `M${code} is no M code. Use a whole number from 0 up.`;
  return explain(M_REFUSALS, "M", code);
}
