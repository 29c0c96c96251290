// The columns of a card's tables of inputs, outputs and interlocks. Times are in milliseconds.
import { GPIO, MAX_RINGS } from "../driver/values";
import { condition } from "./condition";
import { flag, integer, names, number, oneOf, someOf, text, type ValuesOf } from "./fields";
import { gpioChannel, slaveAddress, slaveBit } from "./io-fields";
import { MACHINE_STATES } from "./machine";

/** The most rows of one table. */
export const MAX_ROWS = 512;
export const HOUR_MS = 3_600_000;

const offByDefault = flag().default(false);
const SLAVE_ADDRESS = {
  slave: slaveAddress.optional(),
  bit: slaveBit.optional(),
  ring: integer({ min: 0, max: MAX_RINGS - 1 }).default(0),
};

/** These act only on the simulator. */
export const SIMULATION_FIELDS = {
  follows: condition().optional(),
  after: number({ min: 0, max: HOUR_MS }).default(0),
  clears: condition().optional(),
  initial: flag().optional(),
};

/** An input with no address is a flag. */
export const INPUT_FIELDS = {
  name: text(),
  // Input 0 is the emergency input.
  channel: integer({ min: 1, max: GPIO.channels - 1 }).optional(),
  ...SLAVE_ADDRESS,
  inverted: offByDefault,
  debounce: number({ min: 0, max: 60_000 }).default(0),
  /** The start of a cycle does not clear this flag. */
  keep: offByDefault,
  ...SIMULATION_FIELDS,
};

export const OUTPUT_FIELDS = {
  name: text(),
  channel: gpioChannel.optional(),
  ...SLAVE_ADDRESS,
  offAt: oneOf("hold", "stop", "never").default("hold"),
  shows: someOf([...MACHINE_STATES, "alarm"]).optional(),
  blink: offByDefault,
};

export const INTERLOCK_FIELDS = {
  /** Axes, outputs and the words of `GUARD_WORDS`. */
  guards: names("guards"),
  needs: condition(),
  when: condition().optional(),
  mode: oneOf("always", "manual", "homing").default("always"),
  text: text().optional(),
};

/** `all` is every axis of the machine. */
export const GUARD_WORDS: readonly string[] = ["all", "start", "cycle"];

export const IO_TABLES = { inputs: INPUT_FIELDS, outputs: OUTPUT_FIELDS, interlocks: INTERLOCK_FIELDS };

export type InputSettings = ValuesOf<typeof INPUT_FIELDS>;
export type OutputSettings = ValuesOf<typeof OUTPUT_FIELDS>;
export type InterlockSettings = ValuesOf<typeof INTERLOCK_FIELDS>;
export type IoTables = { [Table in keyof typeof IO_TABLES]: ValuesOf<(typeof IO_TABLES)[Table]>[] };

export type Address = Partial<Pick<OutputSettings, "channel" | "slave" | "bit" | "ring">>;

export function isFlag({ channel, slave }: Address): boolean {
  return channel === undefined && slave === undefined;
}

/** The same for two inputs, or two outputs, on one terminal. Undefined for a flag. */
export function addressKey(address: Address): string | undefined {
  const { channel, ring = 0, slave, bit } = address;
  return isFlag(address) ? undefined : channel === undefined ? `${ring} ${slave} ${bit}` : String(channel);
}

/** A clamp keeps its level, whatever happens to the machine. */
export function isKept({ offAt, shows }: OutputSettings): boolean {
  return offAt === "never" && !shows;
}
