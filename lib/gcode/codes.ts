// The G and M codes that we know. A line may hold one code of each group.
import { phrase, type Phrase } from "../contract/phrase";
import { WORK_OFFSETS } from "../contract/program";

export interface CycleTraits {
  /** After each peck, the drill only breaks the chip, or leaves the hole to clear it. */
  pecks?: "breaking" | "clearing";
  dwells?: true;
  /** How far the tool comes out at the feed. */
  feedsOut?: "toRetract" | "fully";
}

export const CYCLES: ReadonlyMap<number | undefined, CycleTraits> = new Map<number, CycleTraits>([
  [73, { pecks: "breaking" }],
  [81, {}],
  [82, { dwells: true }],
  [83, { pecks: "clearing" }],
  [85, { feedsOut: "toRetract" }],
  [89, { dwells: true, feedsOut: "fully" }],
]);

/** 54 to 59.3. */
export const ORIGIN_CODES = WORK_OFFSETS.map((name) => Number(name.slice(1)));

const G_GROUPS = {
  motion: [0, 1, 2, 3, ...CYCLES.keys()] as number[],
  // Apart from the motion codes, because preambles write "G0 ... G80" on one line.
  cancelCycle: [80],
  nonModal: [4, 10, 28, 53, 92, 92.1],
  plane: [17, 18, 19],
  units: [20, 21],
  // Inches and millimetres again, as Mach3 and Siemens spell them.
  otherUnits: [70, 71],
  // Mach3 posts write G40.1 too.
  cancelCompensation: [40, 40.1],
  toolLength: [43, 49],
  cancelScaling: [50],
  origin: ORIGIN_CODES,
  pathControl: [61, 61.1, 64],
  distance: [90, 91],
  centers: [90.1, 91.1],
  feedMode: [94],
  cycleReturn: [98, 99],
};

const M_GROUPS = {
  stop: [0, 1, 2, 30],
  toolChange: [6],
  spindle: [3, 4, 5],
  coolant: [7, 8, 9],
};

/** `custom` is any other M code: what it means is up to the flow. */
export type Group = Exclude<keyof typeof G_GROUPS, "motion"> | keyof typeof M_GROUPS | "custom";
export type Codes = Record<Group, number | undefined>;

const GROUPS = [...Object.keys(G_GROUPS), ...Object.keys(M_GROUPS), "custom"].filter(
  (name) => name !== "motion",
);
const EMPTY = Object.fromEntries(GROUPS.map((group) => [group, undefined])) as Codes;

export function noCodes(): Codes {
  return { ...EMPTY };
}

/** Turns lists of codes by name into names by code. */
function byCode<Name extends string>(lists: Record<Name, number[]>): ReadonlyMap<number, Name> {
  const names = Object.keys(lists) as Name[];
  return new Map(names.flatMap((name) => lists[name].map((code) => [code, name] as const)));
}

export const G_CODES = byCode(G_GROUPS);
export const M_CODES = byCode(M_GROUPS);

const G_UNSUPPORTED = byCode({
  "gcode.cutterCompensation": [41, 41.1, 42, 42.1],
  "gcode.cycle": [33, 33.1, 72, 74, 76, 84, 86, 87, 88],
  "gcode.spline": [5, 5.1, 5.2, 5.3],
  "gcode.coordinateChange": [16, 51, 68],
  "gcode.otherOrigin": [52, 54.1],
  "gcode.probing": [31, 38.2, 38.3, 38.4, 38.5],
  "gcode.otherFeedMode": [93, 95],
});

const M_UNSUPPORTED = byCode({
  "gcode.subprogram": [47, 97, 98, 99],
  "gcode.machineWait": [60, 66],
  "gcode.savedModes": [70, 71, 72, 73],
});

export function refusalOfG(code: number): Phrase {
  return phrase(G_UNSUPPORTED.get(code) ?? "gcode.unsupportedG", { code: `G${code}` });
}

/** Gives undefined for a code that does not affect the motion. Such a code goes to the flow. */
export function refusalOfM(code: number): Phrase | undefined {
  const key = Number.isInteger(code) && code >= 0 ? M_UNSUPPORTED.get(code) : "gcode.invalidM";
  return key && phrase(key, { code: `M${code}` });
}
