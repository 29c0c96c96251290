// Writes an axis's settings to the card.
import type { SignalSettings } from "../../contract/card-fields";
import type { AxisFunctionName } from "../../driver/axis-port";
import * as V from "../../driver/values";
import type { Axis } from "./axis";

/** A build that lacks a function is no obstacle to an axis that does not use what it sets. */
function applies(axis: Axis, name: AxisFunctionName, used: boolean): boolean {
  return used || axis.card.library.has(name);
}

export function applyAlarm(axis: Axis): void {
  const { alarmLogic, alarmStop } = axis.signals;
  axis.port.set_alm(V.LOGIC[alarmLogic], V.SIGNAL_STOP[axis.ownStop(alarmStop)]);
}

export function applyInPosition({ port, signals, linking }: Axis): void {
  port.set_inp(Number(signals.waitForInPosition && linking !== "chain"), V.LOGIC[signals.inPositionLogic]);
}

export function applySlowDown({ port, signals, linking }: Axis): void {
  const { slowDown, slowDownLogic, slowDownLatch } = signals;
  const mode = V.SLOW_DOWN_MODE[slowDown === "off" ? "slow" : slowDown];
  port.set_sd(
    Number(slowDown !== "off" && linking !== "chain"),
    V.LOGIC[slowDownLogic],
    Number(slowDownLatch),
    mode,
  );
}

function signalsOfIniFile({ port }: Axis): SignalSettings {
  const isSet = (key: keyof typeof V.AXIS_PARAMETER): boolean =>
    port.get_axis_parameter(V.AXIS_PARAMETER[key]) !== 0;
  return {
    limitStop: isSet("el_mode") ? "ramp" : "immediate",
    alarmLogic: isSet("alm_logic") ? "active-high" : "active-low",
    alarmStop: isSet("alm_mode") ? "ramp" : "immediate",
    waitForInPosition: isSet("inp_enable"),
    inPositionLogic: isSet("inp_logic") ? "active-high" : "active-low",
    slowDown: !isSet("sd_enable") ? "off" : isSet("sd_mode") ? "stop" : "slow",
    slowDownLogic: isSet("sd_logic") ? "active-high" : "active-low",
    slowDownLatch: isSet("sd_latch"),
  };
}

/** What MyLink's ini file sets otherwise, in the order of manual 2.1. */
function applySignals(axis: Axis): void {
  const { port, settings } = axis;
  port.set_ell(V.LOGIC[settings.limitLogic], V.SIGNAL_STOP[settings.limitStop]);
  applyAlarm(axis);
  applyInPosition(axis);
  applySlowDown(axis);
  if (applies(axis, "set_ltc_logic", false)) port.set_ltc_logic(V.LOGIC[settings.latchLogic]);
  if (applies(axis, "set_mechanical_input_filter", false))
    port.set_mechanical_input_filter(Number(settings.inputFilter));
  port.set_pls_outmode(V.PULSE_MODE[settings.pulseMode]);
  port.set_pls_iptmode(V.ENCODER_MODE[settings.encoderMode], Number(settings.encoderReversed));
  port.set_feedback_src(V.FEEDBACK[settings.feedback]);
}

function applyErc(axis: Axis): void {
  const { port, settings } = axis;
  port.set_erc(V.LOGIC[settings.ercLogic], V.ERC_WIDTH[settings.ercWidth]);
  if (applies(axis, "set_auto_erc", settings.autoErc)) port.set_auto_erc(Number(settings.autoErc));
}

export function applyHoming({ port, settings }: Axis, homeMode = settings.homeMode): void {
  const { homeLogic, indexLogic, homeIndexCount, homeErc } = settings;
  port.set_home_config(
    homeMode,
    V.LOGIC[homeLogic],
    V.LOGIC[indexLogic],
    homeIndexCount - 1,
    Number(homeErc),
  );
}

/** Builds differ in whether a ring's argument is its last count or its length. The comparator tells which this is. */
function applyRing({ port }: Axis, length: number): void {
  port.enable_command_ring_counter(length);
  const argument = port.check_compare_data(V.COMPARATOR.positiveSoftLimit) === length ? length - 1 : length;
  port.enable_command_ring_counter(argument);
  port.enable_position_ring_counter(argument);
}

function applyCounting(axis: Axis): void {
  const { port, scale, counters } = axis;
  // An ini file's ratio would scale what the encoder reads.
  if (applies(axis, "set_move_ratio", false)) port.set_move_ratio(1);
  if (scale.ring !== undefined) {
    // A counter must be inside its ring before the ring is on.
    counters.set(counters.position());
    applyRing(axis, scale.ring);
  } else if (applies(axis, "disable_command_ring_counter", false)) {
    port.disable_command_ring_counter();
    port.disable_position_ring_counter();
  }
  // After `initial` the general counter counts the handwheel.
  if (applies(axis, "set_general_counter", false))
    port.set_general_counter(V.GENERAL_SOURCE.command, port.get_command());
  axis.applySoftLimits();
}

/** Our moves rest on the reference, homing and counting, so those are set after an ini file too. */
export function configure(axis: Axis, signalsFromFile: boolean): void {
  if (signalsFromFile) axis.signals = signalsOfIniFile(axis);
  else applySignals(axis);
  axis.port.set_abs_reference(V.ABSOLUTE_REFERENCE[axis.settings.absoluteReference]);
  if (!signalsFromFile) applyErc(axis);
  applyHoming(axis);
  applyCounting(axis);
}
