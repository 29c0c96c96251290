// All that an axis needs from the hardware that drives it. Counts are pulses, and rates are pulses a second.
import type { SignalSettings } from "../../contract/card-fields";
import type { JogRequest, StopMode } from "../../contract/requests/axis";
import type { SpeedRange } from "../../driver/values";
import type { Profile, RampArguments } from "./profile";

/** A motion to start. `direction` is 1 or -1. */
export type StartCommand =
  | { kind: "move"; distance: number }
  /** One to four axes of one chip, by index and in that order. The rates are along the line. */
  | { kind: "line"; axes: number[]; distances: readonly number[]; ramps: RampArguments }
  | { kind: "run" | "home" | "leave-switch" | "find-index"; direction: number }
  | { kind: "search"; direction: number; step: number }
  | { kind: "handwheel"; reversed: boolean; pulsesPerClick: number }
  /** Without `step`, the axis runs while a switch is held. */
  | { kind: "jog-switches"; logic: NonNullable<JogRequest["switchLogic"]>; step?: number }
  | { kind: "raw"; call: () => void };

export interface SoftLimits {
  min: number;
  max: number;
  stop: "immediate" | "ramp";
}

export interface Motor {
  readonly can: { fixSpeedRange: boolean; changeSpeed: boolean; endJogMode: boolean };

  /** Writes the axis's settings, and returns the signal settings that then apply. */
  configure(signalsFromIniFile: boolean): SignalSettings;
  /** `turnLength` is the pulses of one turn of a rotary axis. */
  configureCounters(turnLength: number | undefined): void;
  setSignals(signals: SignalSettings): void;
  setHomeMode(mode: number): void;
  setSoftLimits(limits: SoftLimits | undefined): void;
  setOutput(output: "servo" | "erc" | "alarmReset", on: boolean): void;

  /** A value of `MOTION`. */
  readMotion(): number;
  /** A mask of `IO`. */
  readSignals(): number;
  /** A mask of `STOP_CAUSE`. Reading it clears it. */
  takeStopCauses(): number;
  readRate(): number;
  readCommand(): number;
  readEncoder(): number;
  setCommand(count: number): void;
  setEncoder(count: number): void;
  /** Makes the next relative move count from the command counter, whatever stops came before. */
  resetTarget(): void;

  /** Without a range, each motion gets the range that fits its top rate. */
  setSpeedRange(range: SpeedRange | undefined): void;
  /** While a motion runs, the new one is queued behind it. */
  start(start: StartCommand, profile: Profile): void;
  changeRate(rate: number, seconds: number): void;
  /** The running move counts too. */
  countQueued(): number;
  isQueueFull(): boolean;
  clearQueue(): void;
  /** Only a ramped stop uses `seconds`. */
  stop(mode: StopMode, seconds?: number): void;
  /** Stops without a ramp. */
  endJogMode(): void;
}
