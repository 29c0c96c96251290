// What is wired to one axis of the card: a drive, a slide, its switches and its encoder.
import type * as V from "../driver/values";
import { modulo } from "./counter";
import { Servo } from "./servo";

export type Logic = keyof typeof V.LOGIC;

export type LogicName =
  `${"limit" | "home" | "index" | "alarm" | "inPosition" | "slowDown" | "latch" | "erc" | "jog"}Logic`;

/** The card's settings that suit a machine. */
export interface Wiring extends Record<LogicName, Logic> {
  pulseMode: keyof typeof V.PULSE_MODE;
  encoderMode: keyof typeof V.ENCODER_MODE;
  encoderReversed: boolean;
}

export const STANDARD_WIRING: Readonly<Wiring> = {
  limitLogic: "active-low",
  homeLogic: "active-low",
  indexLogic: "active-low",
  alarmLogic: "active-low",
  inPositionLogic: "active-low",
  slowDownLogic: "active-low",
  latchLogic: "active-low",
  ercLogic: "active-low",
  jogLogic: "active-low",
  pulseMode: "step-falling-high",
  encoderMode: "x4",
  encoderReversed: false,
};

/** Where a switch is on, both ends included. */
interface Zone {
  from: number;
  to: number;
}

/** Positions are true positions, in pulses. */
export class AxisMachine {
  start = 0;
  negativeLimitAt = -Infinity;
  positiveLimitAt = Infinity;
  homeSwitch: Zone = { from: -1200, to: -1000 };
  slowDownSwitch?: Zone;
  /** A probe on the latch input. */
  latchSwitch?: Zone;
  /** On a rotary axis, the home, slow-down and latch switches repeat after this many pulses. */
  turn?: number;
  indexPitch = 1000;
  indexOffset = 500;
  /** From the last pulse to the drive's in-position signal, in ms. */
  inPositionDelay = 5;
  /** How long the motor trails its pulses, in ms. */
  servoLag = 0;
  /** How long the drive needs to see the direction line before a pulse, in ms. */
  directionSetUp = 0;
  hasEncoder = true;
  /** Play between the motor and the slide. The encoder reads the slide. */
  backlash = 0;
  /** The highest speed from which the machine stops abruptly without slipping, in pulses a second. */
  startStopRate = 500;
  /** How far the machine slips when it is stopped abruptly from above `startStopRate`. */
  slip = 3;
  wiring: Partial<Wiring> = {};
}

export const STANDARD_MACHINE: Readonly<AxisMachine> = new AxisMachine();

export type Switch = "positiveLimit" | "negativeLimit" | "home" | "slowDown" | "latch" | "index";
export type Condition =
  | Switch
  | "alarm"
  | "notReady"
  | "notInPosition"
  | "stall"
  | "encoderFailure"
  | "jogPositive"
  | "jogNegative"
  | "waitForStart"
  | "waitForSync";

const ENCODER_EDGES = { x1: 1, x2: 2, x4: 4 };

/** How far a drive turns for one pulse. It cannot read another kind of signal at all. */
function pulseGain(sent: Wiring["pulseMode"], expected: Wiring["pulseMode"]): number {
  if (sent === expected) return 1;
  if (sent.split("-")[0] !== expected.split("-")[0]) return 0;
  const reversed = (mode: string): boolean => mode.endsWith("-low") || mode.endsWith("-b");
  return reversed(sent) === reversed(expected) ? 1 : -1;
}

/** The distance to an edge. An edge behind the slide is met again only if it repeats. */
function distanceAhead(travel: number, period?: number): number {
  if (period) return modulo(travel, period) || period;
  return travel > 0 ? travel : Infinity;
}

export class Machine {
  readonly layout: AxisMachine;
  readonly wiring: Wiring;
  readonly servo: Servo;
  /** The inputs and faults that a flow has forced on. */
  readonly tripped = new Set<Condition>();
  position: number;
  /** How far the motor can turn the positive way before the slide follows. */
  private play = 0;
  private readonly zones: Record<Switch, Zone | undefined>;

  constructor(layout: Partial<AxisMachine> = {}) {
    this.layout = { ...STANDARD_MACHINE, ...layout };
    this.wiring = { ...STANDARD_WIRING, ...layout.wiring };
    const { start, positiveLimitAt, negativeLimitAt, indexOffset } = this.layout;
    this.position = start;
    this.servo = new Servo(this.layout.servoLag);
    this.zones = {
      positiveLimit: { from: positiveLimitAt, to: Infinity },
      negativeLimit: { from: -Infinity, to: negativeLimitAt },
      home: this.layout.homeSwitch,
      slowDown: this.layout.slowDownSwitch,
      latch: this.layout.latchSwitch,
      index: { from: indexOffset, to: indexOffset },
    };
  }

  /** Suits the machine to new speeds and limits. A limit switch only moves outwards, so that none ends up pressed. */
  adapt(changes: Partial<AxisMachine>): void {
    const { layout, zones } = this;
    const wanted = { ...STANDARD_MACHINE, ...changes };
    layout.positiveLimitAt = Math.max(layout.positiveLimitAt, wanted.positiveLimitAt);
    layout.negativeLimitAt = Math.min(layout.negativeLimitAt, wanted.negativeLimitAt);
    zones.positiveLimit = { from: layout.positiveLimitAt, to: Infinity };
    zones.negativeLimit = { from: -Infinity, to: layout.negativeLimitAt };
    layout.startStopRate = wanted.startStopRate;
    this.play =
      this.play > 0 && this.play === layout.backlash ? wanted.backlash : Math.min(this.play, wanted.backlash);
    layout.backlash = wanted.backlash;
    Object.assign(this.wiring, wanted.wiring);
  }

  /** Puts a probe this far from the slide. It stays pressed beyond that point. */
  placeProbe(distance: number | null): void {
    this.zones.latch = undefined;
    if (distance === null) return;
    const at = this.position + distance;
    const depth = (this.layout.turn ?? Infinity) / 8;
    this.zones.latch =
      distance < 0 ? { from: Math.floor(at - depth), to: at } : { from: at, to: Math.ceil(at + depth) };
  }

  isOn(name: Switch): boolean {
    if (this.tripped.size > 0 && this.tripped.has(name)) return true;
    const zone = this.zones[name];
    if (!zone) return false;
    const period = this.periodOf(name);
    if (period) return modulo(this.position - zone.from, period) <= zone.to - zone.from;
    return this.position >= zone.from && this.position <= zone.to;
  }

  /** How far the slide can travel one way until a switch changes. */
  travelToEdge(name: Switch, direction: number): number {
    const zone = this.zones[name];
    if (!zone) return Infinity;
    const period = this.periodOf(name);
    const [near, beyond] = direction > 0 ? [zone.from, zone.to + 1] : [zone.to, zone.from - 1];
    return Math.min(
      distanceAhead((near - this.position) * direction, period),
      distanceAhead((beyond - this.position) * direction, period),
    );
  }

  /** Pulses of travel for each pulse of a card with these settings, with the servo on. */
  driveGain(settings: Wiring): number {
    const { tripped } = this;
    if (tripped.has("alarm") || tripped.has("notReady") || tripped.has("stall")) return 0;
    return pulseGain(settings.pulseMode, this.wiring.pulseMode);
  }

  /** Counts of a card with these settings, for each pulse of travel. */
  encoderGain({ encoderMode, encoderReversed }: Pick<Wiring, "encoderMode" | "encoderReversed">): number {
    if (!this.layout.hasEncoder || this.tripped.has("encoderFailure")) return 0;
    const sign = encoderReversed === this.wiring.encoderReversed ? 1 : -1;
    const fitted = this.wiring.encoderMode;
    if (encoderMode === "cw-ccw" || fitted === "cw-ccw") return encoderMode === fitted ? sign : 0;
    return (sign * ENCODER_EDGES[encoderMode]) / ENCODER_EDGES[fitted];
  }

  /** Turns the motor, and gives the travel that is left once the play is taken up. */
  takeUpPlay(pulses: number): number {
    const taken = Math.max(this.play - this.layout.backlash, Math.min(this.play, pulses));
    this.play -= taken;
    return pulses - taken;
  }

  private periodOf(name: Switch): number | undefined {
    if (name === "index") return this.layout.indexPitch;
    return name === "positiveLimit" || name === "negativeLimit" ? undefined : this.layout.turn;
  }
}
