// Manual chapters 7 to 9 and 20 to 23: an axis's signals, status, counters, soft limits and latch.
import * as V from "../../driver/values";
import { decode, refuseParameter } from "../codes";
import type { Logic } from "../machine";
import type { AxisHandlers } from "./handlers";

export function logicOf(code: number, position = 3): Logic {
  return decode(V.LOGIC, code, position);
}

export const SETTING_CALLS = {
  set_alm({ settings }, logic, mode) {
    settings.alarmLogic = logicOf(logic);
    settings.alarmStop = decode(V.SIGNAL_STOP, mode, 4);
  },
  set_inp({ settings }, enable, logic) {
    settings.inPositionLogic = logicOf(logic, 4);
    settings.waitsForInPosition = enable !== 0;
  },
  set_erc({ settings }, logic, width) {
    settings.ercLogic = logicOf(logic);
    settings.ercMilliseconds =
      width === V.ERC_WIDTH.level ? Infinity : (V.ERC_PULSE_MS[width] ?? refuseParameter(4));
  },
  set_auto_erc: ({ settings }, on) => void (settings.autoErc = on !== 0),
  set_erc_on(axis, on) {
    if (on) axis.pulseErc();
    else axis.ercEnds = -Infinity;
  },
  set_servo: (axis, on) => void (axis.servoOn = on !== 0),
  set_ralm(axis, on) {
    if (on && !axis.alarmReset) axis.machine.tripped.delete("alarm");
    axis.alarmReset = on !== 0;
  },
  set_ell({ settings }, logic, mode) {
    settings.limitLogic = logicOf(logic);
    settings.limitStop = decode(V.SIGNAL_STOP, mode, 4);
  },
  set_sd({ settings }, enable, logic, latch, mode) {
    settings.slowDownLogic = logicOf(logic, 4);
    settings.slowDown = enable ? decode(V.SLOW_DOWN_MODE, mode, 6) : "off";
    settings.slowDownLatch = latch !== 0;
  },
  set_mechanical_input_filter: ({ settings }, on) => void (settings.inputFilter = on !== 0),
  set_pls_outmode: ({ settings }, mode) => void (settings.pulseMode = decode(V.PULSE_MODE, mode, 3)),
  set_pls_iptmode({ settings }, mode, reversed) {
    settings.encoderMode = decode(V.ENCODER_MODE, mode, 3);
    settings.encoderReversed = reversed !== 0;
  },
  set_feedback_src: ({ settings }, source) => void (settings.feedback = decode(V.FEEDBACK, source, 3)),
  set_abs_reference({ settings }, reference) {
    settings.absoluteReference = decode(V.ABSOLUTE_REFERENCE, reference, 3);
  },
  backlash_comp: ({ settings }, pulses) => void (settings.backlash = pulses),

  motion_done: (axis) => axis.job?.status(axis) ?? V.MOTION.stopped,
  get_io_status: (axis) => axis.ioStatus,
  check_error: (axis) => axis.takeStopCauses(),
  get_current_speed: (axis) => Math.round(Math.abs(axis.speed)),

  get_position: ({ feedback }) => feedback.value,
  set_position: ({ feedback }, position) => feedback.set(position),
  get_command: ({ command }) => command.value,
  set_command: ({ command }, position) => command.set(position),
  get_error_counter: ({ error }) => error.value,
  reset_error_counter: ({ error }) => error.set(0),
  get_general_counter: ({ general }) => general.value,
  set_general_counter({ general, settings }, source, value) {
    settings.generalSource = decode(V.GENERAL_SOURCE, source, 3);
    general.set(value);
  },
  get_target_pos: ({ target }) => target.value,
  set_target_pos: ({ target }, position) => target.set(position),
  enable_command_ring_counter: ({ command }, turn) => command.setRing(turn || refuseParameter(3)),
  disable_command_ring_counter: ({ command }) => command.setRing(),
  enable_position_ring_counter: ({ feedback }, turn) => feedback.setRing(turn || refuseParameter(3)),
  disable_position_ring_counter: ({ feedback }) => feedback.setRing(),

  set_soft_limit({ settings }, positive, negative) {
    settings.positiveSoftLimit = positive;
    settings.negativeSoftLimit = negative;
  },
  enable_soft_limit({ settings }, action) {
    settings.softLimitAction = decode(V.SOFT_LIMIT_ACTION, action, 3);
  },
  disable_soft_limit: ({ settings }) => void (settings.softLimitAction = "off"),

  set_ltc_logic: ({ settings }, logic) => void (settings.latchLogic = logicOf(logic)),
  get_latch_data: ({ latched, card }, number) =>
    latched[number - card.quirks.latchBase] ?? refuseParameter(3),
} satisfies AxisHandlers;
