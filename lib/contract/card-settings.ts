// Reads a saved card: fills in the defaults that depend on other settings, and refuses what cannot work.
import { COUNTER, MODELS, TOP_RATE } from "../driver/values";
import { isAll } from "./axis-keys";
import { AXIS_FIELDS, CARD_FIELDS, type AxisSettings, type CardSettings } from "./card-fields";
import { refuse, withPrefix } from "./errors";
import { describeValue, readSettings, type ValuesOf } from "./fields";
import { readIoTables } from "./io-settings";
import { MachineNames } from "./machine-names";
import { about, phrase } from "./phrase";

type Saved = Readonly<Record<string, unknown>>;

// Defaults in pulses, so that they are slow and short in any unit.
const DEFAULT_RATE = 2000;
const DEFAULT_MAX_RATE = 20_000;
const WINDOW_PULSES = 10;
const SEARCH_STEP_PULSES = 100;
const MAX_BACKLASH_PULSES = 0x7fff;
const RAMP_SECONDS = 0.1;

const POSITION_SETTINGS = [
  "min",
  "max",
  "homePosition",
  "parkPosition",
  "safePosition",
  "homeSearchStep",
  "ringLength",
] as const;

function checkSpeeds(axis: AxisSettings): void {
  const { pulsesPerUnit, maxSpeed, startSpeed } = axis;
  const requireAtMost = (
    name: Extract<keyof AxisSettings, "speed" | `${string}Speed` | "accel" | "stopDecel">,
    limitName: typeof name | "maxAccel",
  ): void => {
    const [value, limit = Infinity] = [axis[name], axis[limitName]];
    if (value > limit) refuse(phrase("settings.aboveOtherSetting", { name, value, limitName, limit }));
  };
  if (maxSpeed * pulsesPerUnit > TOP_RATE)
    refuse(phrase("settings.maxSpeedTooHigh", { maxSpeed, limit: TOP_RATE }));
  for (const name of ["speed", "homeSpeed", "creepSpeed"] as const) {
    requireAtMost(name, "maxSpeed");
    if (axis[name] * pulsesPerUnit < 0.5) refuse(phrase("settings.speedTooLow", { name, value: axis[name] }));
  }
  requireAtMost("startSpeed", "speed");
  requireAtMost("creepSpeed", "homeSpeed");
  requireAtMost("accel", "maxAccel");
  requireAtMost("stopDecel", "maxAccel");
  if (axis.slowDown === "slow" && startSpeed * pulsesPerUnit < 1)
    refuse(phrase("settings.slowDownNeedsStartSpeed"));
}

function checkPositions(axis: AxisSettings): void {
  const {
    pulsesPerUnit,
    min = -Infinity,
    max = Infinity,
    parkPosition,
    safePosition,
    backlash,
    ringLength,
  } = axis;
  if (min >= max) refuse(phrase("settings.softLimitsCrossed", { min, max }));
  for (const name of POSITION_SETTINGS) {
    const value = axis[name] ?? 0;
    if (Math.abs(value * pulsesPerUnit) > COUNTER.max)
      refuse(phrase("settings.beyondCounter", { name, value, limit: COUNTER.max }));
  }
  if (parkPosition !== undefined && (parkPosition < min || parkPosition > max))
    refuse(phrase("settings.parkBeyondSoftLimits", { parkPosition }));
  if (safePosition !== undefined && (safePosition < min || safePosition > max))
    refuse(phrase("settings.safeBeyondSoftLimits", { safePosition }));
  if (backlash * pulsesPerUnit > MAX_BACKLASH_PULSES)
    refuse(phrase("settings.backlashTooLarge", { backlash, limit: MAX_BACKLASH_PULSES }));
  if (axis.absoluteReference === "feedback" && axis.feedback === "none")
    refuse(phrase("settings.referenceNeedsEncoder"));
  if (ringLength === undefined) return;
  if (Number.isFinite(min) || Number.isFinite(max)) refuse(phrase("settings.ringWithSoftLimits"));
  const pulses = ringLength * pulsesPerUnit;
  if (Math.abs(pulses - Math.round(pulses)) > 1e-3 || pulses < 1)
    refuse(phrase("settings.ringNotWholePulses", { ringLength, pulses }));
}

function withDefaults(given: ValuesOf<typeof AXIS_FIELDS>): AxisSettings {
  const units = (pulses: number): number => pulses / given.pulsesPerUnit;
  const speed =
    given.speed ??
    Math.max(given.startSpeed, given.maxSpeed === undefined ? units(DEFAULT_RATE) : given.maxSpeed / 4);
  const homeSpeed = given.homeSpeed ?? Math.max(speed / 2, given.creepSpeed ?? units(1));
  const accel = given.accel ?? Math.min(speed / RAMP_SECONDS, given.maxAccel ?? Infinity);
  return {
    ...given,
    name: given.name ?? `axis${given.index}`,
    speed,
    maxSpeed: given.maxSpeed ?? Math.max(speed, units(DEFAULT_MAX_RATE)),
    accel,
    stopDecel: given.stopDecel ?? accel,
    homeSpeed,
    creepSpeed: given.creepSpeed ?? Math.min(homeSpeed, Math.max(homeSpeed / 10, units(1))),
    homeSearchStep: given.homeSearchStep ?? units(SEARCH_STEP_PULSES),
    inPositionWindow: given.inPositionWindow ?? units(WINDOW_PULSES),
  };
}

/** A scale such as 27.77778 is rounded. A turn is a whole number of pulses, or the error would add up with each. */
function withExactTurn(axis: AxisSettings): AxisSettings {
  const { ringLength, pulsesPerUnit } = axis;
  if (ringLength === undefined) return axis;
  return { ...axis, pulsesPerUnit: Math.round(ringLength * pulsesPerUnit) / ringLength };
}

/** `listIndex` is the axis's position in the card's list, from 0. */
export function readAxis(saved: unknown, listIndex: number): AxisSettings {
  const number = listIndex + 1;
  if (typeof saved !== "object" || saved === null)
    refuse(phrase("settings.axisNotAnObject", { number, value: describeValue(saved) }));
  const { name } = saved as Saved;
  const prefix =
    typeof name === "string" && name
      ? phrase("settings.namedAxisPrefix", { name: describeValue(name) })
      : phrase("settings.unnamedAxisPrefix", { number });
  return withPrefix(prefix, () => {
    const axis = withDefaults(readSettings(AXIS_FIELDS, saved as Saved));
    if (!Number.isNaN(Number(axis.name)) || isAll(axis.name) || axis.name.includes(","))
      refuse(phrase("settings.invalidAxisName"));
    checkSpeeds(axis);
    checkPositions(axis);
    return withExactTurn(axis);
  });
}

/** Refuses two axes with the same name or index. */
function readAxes(saved: unknown): AxisSettings[] {
  if (!Array.isArray(saved)) refuse(phrase("settings.axesNotAList", { value: describeValue(saved) }));
  const axes = saved.map(readAxis);
  for (const axis of axes) {
    const { index, name } = axis;
    const first = axes.find(
      (other) => other.index === index || other.name.toLowerCase() === name.toLowerCase(),
    );
    if (!first || first === axis) continue;
    const names = { first: describeValue(first.name), second: describeValue(name) };
    refuse(
      first.index === index
        ? phrase("settings.sameAxisIndex", { ...names, index })
        : phrase("settings.sameAxisName", names),
    );
  }
  return axes;
}

/** The card's name in errors. A card without a name uses its node's id. */
export function cardName({ name, id }: Saved): string {
  return (
    [name, id].find((label): label is string => typeof label === "string" && label.trim() !== "") ?? "card"
  );
}

export function readCard(saved: Saved): CardSettings {
  const name = cardName(saved);
  return withPrefix(phrase("prefix.card", { card: name }), () => {
    const given = readSettings(CARD_FIELDS, saved);
    const { backend, model } = given;
    const axes = readAxes(saved.axes ?? []);
    const missing = backend === "simulator" && axes.find(({ index }) => index >= MODELS[model].axes);
    if (missing) {
      const prefix = phrase("settings.namedAxisPrefix", { name: describeValue(missing.name) });
      refuse(about(prefix, phrase("settings.modelLacksAxis", { model, index: missing.index })));
    }
    const card = { ...given, name, axes, ...readIoTables(saved, { ...given, axes }) };
    // The cards of a machine may use each other's names, so those are checked when all cards are known.
    const wrongName = card.machine === undefined && new MachineNames([card]).cardProblem(card);
    if (wrongName) refuse(wrongName);
    return card;
  });
}
