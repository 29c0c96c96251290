// Manual chapters 7 to 9 and 20 to 23: an axis's signals, status, counters, soft limits, latch and interrupt factors.
import * as V from "../../driver/values";
import type { Axis } from "../axis";
import { decode, refuseParameter } from "../codes";
import type { Logic } from "../machine";
import type { AxisHandlers } from "./handlers";

/** The library takes any code but 0 for 1. */
export function logicOf(code: number): Logic {
  return code === V.LOGIC["active-low"] ? "active-low" : "active-high";
}

function stopOf(code: number): keyof typeof V.SIGNAL_STOP {
  return code === V.SIGNAL_STOP.immediate ? "immediate" : "ramp";
}

const RINGS = { command: "positiveSoftLimit", feedback: "negativeSoftLimit" } as const;

/** A ring takes over the comparator of one soft limit. */
function setRing(axis: Axis, name: keyof typeof RINGS, argument?: number): void {
  const { settings, card } = axis;
  settings.softLimitAction = "off";
  if (argument === undefined) return void (axis[name].ring = undefined);
  settings[RINGS[name]] = card.quirks.ringArgument === "length" ? argument - 1 : argument;
  axis[name].ring = settings[RINGS[name]] + 1;
  if (axis[name].outsideRing) card.misuses.add("a counter outside its ring");
}

export const SETTING_CALLS = {
  set_alm({ settings }, logic, mode) {
    settings.alarmLogic = logicOf(logic);
    settings.alarmStop = stopOf(mode);
  },
  set_inp({ settings }, enable, logic) {
    settings.inPositionLogic = logicOf(logic);
    settings.waitsForInPosition = enable !== 0;
  },
  set_erc({ settings }, logic, width) {
    settings.ercLogic = logicOf(logic);
    settings.ercWidth = decode(V.ERC_WIDTH, width, 4);
  },
  set_auto_erc: ({ settings }, on) => void (settings.autoErc = on !== 0),
  set_erc_on(axis, on) {
    if (on) axis.pulseErc();
    else axis.ercEndsAt = -Infinity;
  },
  set_servo(axis, on) {
    axis.servoOn = on !== 0;
    if (!axis.servoOn) axis.machine.servo.clear();
  },
  set_ralm(axis, on) {
    if (on && !axis.alarmReset) axis.machine.tripped.delete("alarm");
    axis.alarmReset = on !== 0;
  },
  set_ell({ settings }, logic, mode) {
    settings.limitLogic = logicOf(logic);
    settings.limitStop = stopOf(mode);
  },
  set_sd({ settings }, enable, logic, latch, mode) {
    settings.slowDownLogic = logicOf(logic);
    settings.obeysSlowDown = enable !== 0;
    settings.slowDownMode = mode === V.SLOW_DOWN_MODE.slow ? "slow" : "stop";
    settings.slowDownLatch = latch !== 0;
  },
  set_mechanical_input_filter: ({ settings }, on) => void (settings.inputFilter = on !== 0),
  set_pls_outmode({ settings }, mode) {
    if (mode >= 0) settings.pulseMode = decode(V.PULSE_MODE, mode, 3);
  },
  set_pls_iptmode({ settings }, mode, reversed) {
    settings.encoderMode = decode(V.ENCODER_MODE, mode, 3);
    settings.encoderReversed = reversed !== 0;
  },
  // Code 2 counts the handwheel, which comes to the same: no encoder.
  set_feedback_src: ({ settings }, source) =>
    void (settings.feedback = source === 2 ? "none" : decode(V.FEEDBACK, source, 3)),
  set_abs_reference({ settings }, reference) {
    settings.absoluteReference = decode(V.ABSOLUTE_REFERENCE, reference, 3);
  },
  // The extra pulses get a start speed that the library may never have read from the chip: 0.
  backlash_comp({ settings }, pulses) {
    if (pulses < 0 || pulses > V.MAX_BACKLASH) refuseParameter(3);
    settings.backlash = pulses;
    settings.creepSteps = 0;
  },

  motion_done: (axis) => axis.job?.status(axis) ?? V.MOTION.stopped,
  get_io_status: (axis) => axis.ioStatus,
  check_error(axis) {
    const { stopCauses } = axis;
    axis.stopCauses = 0;
    return stopCauses;
  },
  get_current_speed: ({ job }) => Math.round(job?.motion?.speed ?? 0),

  get_position: (axis) => axis.position,
  set_position: ({ feedback, settings }, position) => feedback.set(Math.trunc(position * settings.moveRatio)),
  get_command: ({ command }) => command.value,
  set_command(axis, position) {
    axis.command.set(position);
    axis.target = position;
  },
  get_error_counter: ({ error }) => error.value,
  reset_error_counter: ({ error }) => error.set(0),
  get_general_counter: ({ general }) => general.value,
  set_general_counter({ general, settings }, source, value) {
    settings.generalSource = decode(V.GENERAL_SOURCE, source, 3);
    general.set(value);
  },
  get_target_pos: ({ target }) => target,
  set_target_pos: (axis, position) => void (axis.target = position),
  set_move_ratio: ({ settings }, ratio) => void (settings.moveRatio = ratio),
  enable_command_ring_counter: (axis, count) => setRing(axis, "command", count),
  disable_command_ring_counter: (axis) => setRing(axis, "command"),
  enable_position_ring_counter: (axis, count) => setRing(axis, "feedback", count),
  disable_position_ring_counter: (axis) => setRing(axis, "feedback"),

  set_soft_limit({ settings, command, feedback }, positive, negative) {
    settings.positiveSoftLimit = positive;
    settings.negativeSoftLimit = negative;
    command.ring &&= positive + 1;
    feedback.ring &&= negative + 1;
  },
  enable_soft_limit({ settings }, action) {
    // A negative code is refused as if it were the sixth parameter.
    settings.softLimitAction = decode(V.SOFT_LIMIT_ACTION, action, action < 0 ? 6 : 3);
  },
  disable_soft_limit: ({ settings }) => void (settings.softLimitAction = "off"),

  set_ltc_logic: ({ settings }, logic) => void (settings.latchLogic = logicOf(logic)),
  get_latch_data: ({ latched }, number) => latched[number] ?? refuseParameter(3),
  set_int_factor: ({ settings }, factors) => void (settings.interruptFactors = factors),
} satisfies AxisHandlers;
