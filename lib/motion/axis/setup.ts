// Writes an axis's settings to the card.
import * as V from "../../driver/values";
import type { AxisFunctionName } from "../../driver/axis-port";
import type { Axis } from "./axis";

/** A build that lacks a function is no obstacle to an axis that does not use what it sets. */
function applies(axis: Axis, name: AxisFunctionName, used: boolean): boolean {
  return used || axis.card.library.has(name);
}

/** What MyLink's ini file sets otherwise, in the order of manual 2.1. */
function applySignals(axis: Axis): void {
  const { port, settings } = axis;
  port.set_ell(V.LOGIC[settings.limitLogic], V.SIGNAL_STOP[settings.limitStop]);
  port.set_alm(V.LOGIC[settings.alarmLogic], V.SIGNAL_STOP[settings.alarmStop]);
  port.set_inp(Number(settings.waitForInPosition), V.LOGIC[settings.inPositionLogic]);
  const slowDownMode = V.SLOW_DOWN_MODE[settings.slowDown === "off" ? "slow" : settings.slowDown];
  port.set_sd(
    Number(settings.slowDown !== "off"),
    V.LOGIC[settings.slowDownLogic],
    Number(settings.slowDownLatch),
    slowDownMode,
  );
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

function applyHoming({ port, settings }: Axis): void {
  const { homeMode, homeLogic, indexLogic, homeIndexCount, homeErc } = settings;
  port.set_home_config(
    homeMode,
    V.LOGIC[homeLogic],
    V.LOGIC[indexLogic],
    homeIndexCount - 1,
    Number(homeErc),
  );
}

function applyCounting(axis: Axis): void {
  const { port, settings, scale } = axis;
  if (applies(axis, "backlash_comp", settings.backlash > 0))
    port.backlash_comp(scale.pulses(settings.backlash));
  if (scale.ring !== undefined) {
    port.enable_command_ring_counter(scale.ring);
    port.enable_position_ring_counter(scale.ring);
    axis.counters.set(axis.counters.position());
  } else if (applies(axis, "disable_command_ring_counter", false)) {
    port.disable_command_ring_counter();
    port.disable_position_ring_counter();
  }
  axis.applySoftLimits();
}

/** Our moves rest on the reference, homing and counting, so those are set after an ini file too. */
export function configure(axis: Axis, signalsFromFile: boolean): void {
  if (!signalsFromFile) applySignals(axis);
  axis.port.set_abs_reference(V.ABSOLUTE_REFERENCE[axis.settings.absoluteReference]);
  if (!signalsFromFile) applyErc(axis);
  applyHoming(axis);
  applyCounting(axis);
}
