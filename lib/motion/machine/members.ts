// What a machine needs from its cards, and what it tells their features.
import type { CardSettings } from "../../contract/card-fields";
import type { MotionError } from "../../contract/errors";
import type { AbortReason } from "../../contract/outcome";
import type { Phrase } from "../../contract/phrase";
import type { Axis } from "../axis/axis";
import type { Braking } from "../axis/stopping";
import type { Scheduler } from "../core/scheduler";

/** A named input, output or flag. */
export interface Signal {
  readonly name: string;
  /** Undefined while its slave does not answer. */
  readonly value: boolean | undefined;
  /** In a hold: the names that the resume will change by switching this output back. */
  readonly restores?: readonly string[];
}

/** What happens to the named outputs, as their `offAt` spells it. */
export type Halt = "hold" | "stop";

export interface MachineListener {
  /** Runs before the state becomes `execute`. */
  cycleStarts?(): void;
  outputsHalted?(halt: Halt): void;
  /** An interlock has stopped a motion, or switched an output off. */
  interlockTripped?(error: MotionError): void;
  /** The machine's state, override or alarms have changed. */
  machineChanged?(): void;
  /** A cycle was held, or the machine was stopped. */
  machineHalted?(): void;
  /** Ends whatever the cycle left waiting, armed or running. */
  cycleEnded?(id: string): void;
  /** Runs after the outputs were made safe. */
  watchdogTripped?(cause: Phrase): void;
}

export interface MemberCard {
  readonly settings: CardSettings;
  readonly axes: readonly Axis[];
  /** By `nameKey`. */
  readonly signals: ReadonlyMap<string, Signal>;
  readonly scheduler: Scheduler;
  stop(axes: readonly Axis[], mode: Braking, reason?: AbortReason, ticket?: number): Promise<void>;
  makeSafe(reason: AbortReason): Promise<void>;
  attempt(action: () => void): void;
  tellFeatures(tell: (feature: MachineListener) => void): void;
}
