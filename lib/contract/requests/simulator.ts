// Requests that set or read the simulated machine.
import type { TRIGGER_TYPE } from "../../driver/values";
import type { SimulatedSignal } from "../simulated-signals";

export interface Trigger {
  source: "comparator" | "auto-compare" | "forced";
  /** The output: an auto compare channel, or the axis of a trigger comparator. */
  channel: number;
  /** The axis that was watched. */
  axis: number;
  /** The axis's counter that was watched, in pulses. For auto compare, the feedback counter. */
  position: number;
  truePosition: number;
  /** On the card's clock, in ms. */
  time: number;
  type: keyof typeof TRIGGER_TYPE;
  /** Auto compare only. */
  widthUs?: number;
  idlesHigh?: boolean;
}

export interface SimulateRequest {
  signal: SimulatedSignal;
  axis?: string[];
  channel?: number;
  slave?: number;
  value: number | boolean | null;
}

/** Lengths are in the axis's unit. An axis that the card does not list goes by its index, in pulses. */
export type SimulatedTrigger = Omit<Trigger, "axis"> & { axis: string };

export interface SimulatedOutputs {
  /** By channel. */
  gpio: boolean[];
  /** Each slave's outputs as bits, its first output port lowest. A slave of the second ring is its address plus 64. */
  slaves: Record<number, number>;
  axes: Record<string, { servoOn: boolean; alarmReset: boolean; erc: boolean; truePosition: number }>;
}

/** The flags that are on, by the names of their signals. */
export interface ForcedSignals {
  emergency: boolean;
  /** By axis name. */
  axes: Record<string, string[]>;
  /** The GPIO inputs that can be set. */
  inputs: { channel: number; on: boolean }[];
  /** The named inputs of this card that are held at a value, and so do not follow their conditions. */
  pinned: string[];
}
