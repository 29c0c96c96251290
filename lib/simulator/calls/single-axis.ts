// Manual chapters 10 to 13 and 27: stops, homing, jog, velocity, changes on the fly and the move queue.
import * as V from "../../driver/values";
import type { Axis } from "../axis";
import { refuseParameter, signOf } from "../codes";
import { startHoming } from "../homing";
import { followHandwheel, followSwitches, jogSwitches, startJog } from "../jog";
import { changeSpeed, changeTarget, movesHeld, startVelocity } from "../moves";
import { speedsOf } from "./handlers";
import type { AxisHandlers, Ramps } from "./handlers";
import { logicOf } from "./settings";

function jogBySwitches(axis: Axis, logic: number, ramps: Ramps, step?: number): void {
  const speeds = speedsOf(ramps, step === undefined ? 4 : 5);
  const jogLogic = logicOf(logic);
  startJog(axis, (job) => followSwitches(job, speeds, step));
  axis.settings.jogLogic = jogLogic;
}

export const SINGLE_AXIS_CALLS = {
  sd_stop: ({ job }, seconds) => job?.stop("ramp", seconds),
  imd_stop: ({ job }) => job?.stop("immediate"),
  emg_stop(axis) {
    axis.job?.stop("immediate");
    if (axis.settings.autoErc) axis.pulseErc();
  },

  set_home_config({ settings }, mode, homeLogic, indexLogic, indexCount, erc) {
    if (!V.HOME_MODES[mode]) refuseParameter(3);
    settings.homeMode = mode;
    settings.homeLogic = logicOf(homeLogic, 4);
    settings.indexLogic = logicOf(indexLogic, 5);
    settings.homeIndexCount = indexCount + 1;
    settings.homeErc = erc !== 0;
  },
  home_move: (axis, dir, ...ramps) => startHoming(axis, signOf(dir), speedsOf(ramps, 4), (run) => run.home()),
  home_search: (axis, dir, start, max, tacc, step) =>
    startHoming(axis, signOf(dir), speedsOf([start, max, tacc], 4), (run) => run.home(step)),
  escape_home: (axis, dir, ...ramps) =>
    startHoming(axis, signOf(dir), speedsOf(ramps, 4), (run) => run.escape()),
  search_ez: (axis, dir, count, ...ramps) =>
    startHoming(axis, signOf(dir), speedsOf(ramps, 5), (run) => run.findIndex(count + 1)),

  jog_switch_continue: (axis, logic, ...ramps) => jogBySwitches(axis, logic, ramps),
  jog_switch_step: (axis, logic, step, ...ramps) => jogBySwitches(axis, logic, ramps, step),
  jog_pulser_step(axis, reversed, step, ...ramps) {
    if (!V.HANDWHEEL_STEPS.some((known) => known === step)) refuseParameter(4);
    const speeds = speedsOf(ramps, 5);
    startJog(axis, (job) => followHandwheel(job, speeds, reversed ? -step : step));
  },
  jog_stop({ job }) {
    if (job?.kind === "jog") job.stop("ramp");
  },
  get_jogio_status(axis) {
    const [positive, negative] = jogSwitches(axis);
    return Number(positive) + 2 * Number(negative);
  },

  tv_move: (axis, dir, ...ramps) => startVelocity(axis, signOf(dir), speedsOf(ramps, 4)),
  sv_move: (axis, dir, ...ramps) => startVelocity(axis, signOf(dir), speedsOf(ramps, 4, true)),
  v_change: changeSpeed,
  p_change: changeTarget,
  fix_speed_range: ({ settings }, top) => void (settings.speedRange = top),
  unfix_speed_range: ({ settings }) => void (settings.speedRange = 0),

  set_continuous_move: ({ settings }, on) => void (settings.continuous = on !== 0),
  check_continuous_buffer(axis) {
    const full = movesHeld(axis) === V.MOVE_QUEUE_DEPTH;
    return Number(axis.card.quirks.queueStatus === "held" ? full : !full);
  },
  get_continuous_buffer_status: (axis) =>
    axis.card.quirks.queueStatus === "held" ? movesHeld(axis) : V.MOVE_QUEUE_DEPTH - movesHeld(axis),
  cancel_continuous_buffer: ({ job }) => void job?.segments.splice(1),
} satisfies AxisHandlers;
