// The requests that the editor sends to the runtime. Each route is a POST of JSON to `m114/<route>`.
import type { DetectedCard } from "../../lib/client/detect";
import type { AxisSettings } from "../../lib/contract/card-fields";
import type { MachineState } from "../../lib/contract/machine";
import type { NameKind } from "../../lib/contract/machine-names";
import type { FlightRecord } from "../../lib/contract/record";
import type { PathReport } from "../../lib/contract/requests/path";
import type { ForcedSignals } from "../../lib/contract/requests/simulator";
import type { AxisStatus } from "../../lib/contract/status";
import type { Grid, Point } from "../../lib/store/recipe-format";

export const PLUGIN = "m114-sidebar";
export const ROUTE_PREFIX = "m114/";
export const READ_PERMISSION = "m114.read";
export const WRITE_PERMISSION = "m114.write";

/** When a reading was taken. A command carries the stamp of the reading that its user saw. */
export interface Stamp {
  ticket: number;
  time: number;
}

export const SHOWN_SETTINGS = [
  "index",
  "name",
  "unit",
  "pulsesPerUnit",
  "speed",
  "requireHoming",
  "feedback",
  "followingErrorLimit",
  "safePosition",
] as const;
export type ShownSettings = Pick<AxisSettings, (typeof SHOWN_SETTINGS)[number]>;

interface AxisView {
  settings: ShownSettings;
  status: AxisStatus;
}

/** A named input, flag or output. */
export interface SignalView {
  name: string;
  kind: Exclude<NameKind, "axis">;
  /** Null is unknown. */
  value: boolean | null;
  /** An output with `offAt: never`, such as a clamp. */
  isKept?: boolean;
  /** A simulated input that was set by hand. */
  isPinned?: boolean;
}

export interface CardView {
  id: string;
  state: "opening" | "online" | "offline";
  model?: string;
  /** Why the card is offline. */
  trouble?: string;
  axes: AxisView[];
  /** The axes of all cards of the machine. */
  machineAxes?: ShownSettings[];
  /** The default order of Home all. */
  homingOrder?: string[];
  defaultLift?: string;
  /** Those of all cards of the machine. */
  signals?: SignalView[];
  /** Only for a simulated card. */
  forced?: ForcedSignals;
  stamp: Stamp;
}

export interface MachineView {
  name: string;
  /** The id of the card that takes its commands. */
  card: string;
  /** `offline` while none of its cards is online. */
  state: MachineState | "offline";
  cause?: string;
  /** In percent. */
  override: number;
  alarms: string[];
  /** What a sidebar's sequence of moves, such as Home all, is doing now. */
  sequence?: string;
  stamp: Stamp;
}

/** A machine's current recipe, as its file is now. */
export interface RecipeView {
  /** Changes with all else here. Go and Teach carry the revision that their user saw. */
  revision: string;
  /** Missing if the file that chooses the recipe is broken. */
  name?: string;
  points: Point[];
  grids: Grid[];
  /** Why the recipe cannot be read. */
  trouble?: string;
}

export interface Live {
  cards: { id: string; name: string }[];
  machines: MachineView[];
  /** The card that was asked for, or else the first. */
  card?: CardView;
  /** That card's. It is sent only if the request has a `recipeRevision`, and that is an old one. */
  recipe?: RecipeView;
  /** The errors of this client's commands since its last reading. */
  failures: string[];
}

/** `routes/commands.ts` reads each command's `values`. */
export type CommandName =
  | "axis"
  | "home"
  | "homeAll"
  | "move"
  | "jog"
  | "goToPoint"
  | "teachPoint"
  | "io"
  | "simulate"
  | "simulateInput"
  | "machine";

/** A cycle is started by its flow, and the stop has a route of its own. */
export const MACHINE_BUTTONS = ["hold", "return", "resume", "reset"] as const;
export type MachineButton = (typeof MACHINE_BUTTONS)[number];

type Values = Readonly<Record<string, unknown>>;

export interface Routes {
  live: { request: { card?: string; client?: string; recipeRevision?: string }; answer: Live };
  record: { request: { card: string }; answer: FlightRecord };
  command: {
    request: { card: string; client: string; command: CommandName; values: Values; press?: string } & Stamp;
    answer: object;
  };
  /** The answer names the cards that are offline, and so did not get the stop. */
  stop: { request: object; answer: { unreached: string[] } };
  detect: { request: { library?: unknown; nodePath?: unknown }; answer: DetectedCard[] };
  /** A form asks while its user types, so a program that cannot be drawn gives a reason, not an HTTP error. */
  path: { request: { card: string; values: Values }; answer: PathReport | { undrawn: string } };
}

export type Route = keyof Routes;
