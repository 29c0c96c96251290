// Reads a saved card: fills in the defaults that depend on other settings, and refuses what cannot work.
import { COUNTER, MODELS, TOP_RATE } from "../driver/values";
import { AXIS_FIELDS, CARD_FIELDS, type AxisSettings, type CardSettings } from "./card-fields";
import { MotionError } from "./errors";
import { readSettings, show } from "./fields";

type Saved = Readonly<Record<string, unknown>>;

// Defaults in pulses, since they must be modest whatever the unit is.
const MODEST_RATE = 2000;
const MODEST_TOP_RATE = 20_000;
const WINDOW_PULSES = 10;
const SEARCH_STEP_PULSES = 100;
const MOST_BACKLASH_PULSES = 0x7fff;
const RAMP_SECONDS = 0.1;

function refuse(message: string): never {
  throw new MotionError("INVALID_INPUT", message);
}

/** The first thing that is wrong with how an axis's settings go together. */
function conflictIn(axis: AxisSettings): string | undefined {
  const { name, pulsesPerUnit, speed, maxSpeed, startSpeed, homeSpeed, creepSpeed, ringLength } = axis;
  const { min = -Infinity, max = Infinity, parkPosition } = axis;
  if (!Number.isNaN(Number(name)) || name.toLowerCase() === "all" || name.includes(",")) {
    return `a name may not be a number, be "all", or hold a comma. Rename the axis`;
  }
  if (maxSpeed * pulsesPerUnit > TOP_RATE) {
    return `maxSpeed ${maxSpeed} is more than the card's ${TOP_RATE} pulses a second. Lower it`;
  }
  for (const [label, value] of Object.entries({ speed, homeSpeed, creepSpeed })) {
    if (value > maxSpeed) return `${label} ${value} is above maxSpeed ${maxSpeed}. Lower it`;
    if (value * pulsesPerUnit < 0.5) return `${label} ${value} is less than a pulse a second. Raise it`;
  }
  if (startSpeed > speed) return `startSpeed ${startSpeed} is above speed ${speed}. Lower it`;
  if (creepSpeed > homeSpeed) return `creepSpeed ${creepSpeed} is above homeSpeed ${homeSpeed}. Lower it`;
  if (axis.slowDown === "slow" && startSpeed * pulsesPerUnit < 1) {
    return "the slow-down input drops to startSpeed, so that must be above 0. Raise it";
  }
  if (min >= max) return `min ${min} is not below max ${max}. Correct the soft limits`;
  for (const label of [
    "min",
    "max",
    "homePosition",
    "parkPosition",
    "homeSearchStep",
    "ringLength",
  ] as const) {
    if (Math.abs((axis[label] ?? 0) * pulsesPerUnit) > COUNTER.max) {
      return `${label} ${axis[label]} is beyond the card's counter of ${COUNTER.max} pulses. Bring it nearer to 0`;
    }
  }
  if (parkPosition !== undefined && (parkPosition < min || parkPosition > max)) {
    return `parkPosition ${parkPosition} is beyond the soft limits. Choose one within them`;
  }
  if (axis.backlash * pulsesPerUnit > MOST_BACKLASH_PULSES) {
    return `backlash ${axis.backlash} is more than ${MOST_BACKLASH_PULSES} pulses. Lower it`;
  }
  if (axis.absoluteReference === "feedback" && axis.feedback === "none") {
    return "absolute moves cannot start from an encoder that is not there. Change absoluteReference";
  }
  if (ringLength === undefined) return undefined;
  if (Number.isFinite(min) || Number.isFinite(max))
    return "an axis that counts in a ring has no ends. Clear min and max";
  const turn = ringLength * pulsesPerUnit;
  if (Math.abs(turn - Math.round(turn)) > 1e-3 || turn < 1) {
    return `ringLength ${ringLength} is ${turn} pulses, so every turn would add an error. Make it a whole number of pulses`;
  }
  return undefined;
}

/** Reads one axis. `place` is its place in the list, from 0. */
export function readAxis(saved: unknown, place: number): AxisSettings {
  if (typeof saved !== "object" || saved === null)
    refuse(`axis ${place + 1} in the list is ${show(saved)}. Add it again.`);
  const { name: savedName } = saved as Saved;
  const prefix =
    typeof savedName === "string" && savedName
      ? `axis ${show(savedName)}: `
      : `axis ${place + 1} in the list: `;
  const given = readSettings(AXIS_FIELDS, saved as Saved, prefix);
  const units = (pulses: number): number => pulses / given.pulsesPerUnit;
  const speed =
    given.speed ??
    Math.max(given.startSpeed, given.maxSpeed === undefined ? units(MODEST_RATE) : given.maxSpeed / 4);
  const homeSpeed = given.homeSpeed ?? Math.max(speed / 2, given.creepSpeed ?? units(1));
  const axis: AxisSettings = {
    ...given,
    name: given.name ?? `axis${given.index}`,
    speed,
    maxSpeed: given.maxSpeed ?? Math.max(speed, units(MODEST_TOP_RATE)),
    accel: given.accel ?? speed / RAMP_SECONDS,
    homeSpeed,
    creepSpeed: given.creepSpeed ?? Math.min(homeSpeed, Math.max(homeSpeed / 10, units(1))),
    homeSearchStep: given.homeSearchStep ?? units(SEARCH_STEP_PULSES),
    inPositionWindow: given.inPositionWindow ?? units(WINDOW_PULSES),
  };
  const conflict = conflictIn(axis);
  return conflict ? refuse(`${prefix}${conflict}.`) : axis;
}

/** Reads the list of axes, and refuses two with one name or one index. */
function readAxes(saved: unknown): AxisSettings[] {
  if (!Array.isArray(saved)) refuse(`axes is ${show(saved)}, not a list. Add the axes again.`);
  const axes = saved.map(readAxis);
  for (const axis of axes) {
    const twin = axes.find(
      ({ index, name }) => index === axis.index || name.toLowerCase() === axis.name.toLowerCase(),
    );
    if (twin && twin !== axis) {
      const shared = twin.index === axis.index ? `index ${axis.index}` : "a name";
      refuse(`axes ${show(twin.name)} and ${show(axis.name)} share ${shared}. Give each its own.`);
    }
  }
  return axes;
}

/** What errors call a card: its name, or else its node's id. */
export function cardName({ name, id }: Saved): string {
  return (
    [name, id].find((label): label is string => typeof label === "string" && label.trim() !== "") ?? "card"
  );
}

export function readCard(saved: Saved): CardSettings {
  const name = cardName(saved);
  try {
    const given = readSettings(CARD_FIELDS, saved);
    const simulated = given.backend === "simulator";
    const axes = readAxes(saved.axes ?? []);
    const stray = simulated && axes.find(({ index }) => index >= MODELS[given.model].axes);
    if (stray)
      refuse(
        `axis ${show(stray.name)}: a ${given.model} has no axis ${stray.index}. Lower the index, or choose an M118.`,
      );
    return { ...given, name, axes };
  } catch (error) {
    const { code, message } = MotionError.from(error);
    throw new MotionError(code, `Card "${name}": ${message}`);
  }
}
