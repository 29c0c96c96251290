// Manual chapters 10 to 13 and 27: stops, homing, jog, velocity, changes on the fly and the move queue.
import * as V from "../../driver/values";
import type { Axis } from "../axis";
import { changeSpeed, changeTarget, rampDown } from "../changes";
import { refuse, refuseParameter } from "../codes";
import { Homing } from "../homing";
import type { Job, Script } from "../job";
import { followHandwheel, followSwitches, jogSwitches } from "../jog";
import { enqueue, velocityRun } from "../moves";
import { rampedPattern, steadyAt, velocityPattern, type Ramps, type SpeedPattern } from "../pattern";
import { failWithErc } from "../stop-conditions";
import type { AxisHandlers } from "./handlers";
import { logicOf } from "./settings";

function signOf(dir: number): number {
  return dir === V.DIRECTION.negative ? -1 : 1;
}

/** `position` is that of `max_vel` among the function's parameters. */
function requireSpeed(ramps: Ramps, position: number): Ramps {
  return ramps[1] === 0 ? refuseParameter(position) : ramps;
}

function startVelocity(axis: Axis, dir: number, ramps: Ramps, sCurve: boolean): void {
  const pattern = axis.patternAtChipStep(sCurve, (options) =>
    velocityPattern(requireSpeed(ramps, 5), options),
  );
  enqueue([axis], velocityRun(signOf(dir), pattern));
}

function startHoming(axis: Axis, dir: number, ramps: Ramps, script: (homing: Homing) => Script): void {
  const pattern = axis.patternAtChipStep(false, (options) => rampedPattern(ramps, options));
  axis.settings.creepSteps = Math.max(1, Math.floor(Math.round(pattern.start / pattern.step) / 2));
  enqueue([axis], { kind: "homing", pattern, run: (job) => script(new Homing(job, signOf(dir), pattern)) });
}

function startJog(axis: Axis, ramps: Ramps, script: (job: Job, pattern: SpeedPattern) => Script): void {
  const pattern = axis.patternAtChipStep(false, (options) => rampedPattern(ramps, options));
  enqueue([axis], { kind: "jog", pattern, run: (job) => script(job, pattern) });
}

function jogBySwitches(axis: Axis, logic: number, ramps: Ramps, step?: number): void {
  startJog(axis, ramps, (job, pattern) => followSwitches(job, pattern, step));
  axis.settings.jogLogic = logicOf(logic);
}

function indexCountOf(code: number, position: number): number {
  return code >= 0 && code <= V.LAST_INDEX_COUNT ? code + 1 : refuseParameter(position);
}

export const SINGLE_AXIS_CALLS = {
  sd_stop: rampDown,
  imd_stop: ({ job }) => job?.stop("immediate"),
  emg_stop: (axis) => axis.job && failWithErc(axis.job, axis, "emergency", "immediate"),

  set_home_config({ settings }, mode, homeLogic, indexLogic, indexCount, erc) {
    if (!V.HOME_MODES[mode]) refuseParameter(3);
    settings.homeIndexCount = indexCountOf(indexCount, 6);
    settings.homeMode = mode;
    settings.homeLogic = logicOf(homeLogic);
    settings.indexLogic = logicOf(indexLogic);
    settings.homeErc = erc !== 0;
  },
  home_move: (axis, dir, ...ramps) => startHoming(axis, dir, ramps, (run) => run.home()),
  home_search: (axis, dir, start, max, tacc, step) =>
    startHoming(axis, dir, [start, max, tacc], (run) => run.home(step)),
  escape_home: (axis, dir, ...ramps) => startHoming(axis, dir, ramps, (run) => run.escape()),
  search_ez(axis, dir, count, ...ramps) {
    axis.settings.homeIndexCount = indexCountOf(count, 4);
    startHoming(axis, dir, ramps, (run) => run.findIndex());
  },

  jog_switch_continue: (axis, logic, ...ramps) => jogBySwitches(axis, logic, requireSpeed(ramps, 5)),
  jog_switch_step: (axis, logic, step, ...ramps) => jogBySwitches(axis, logic, requireSpeed(ramps, 6), step),
  jog_pulser_step(axis, reversed, step, ...ramps) {
    if (!V.HANDWHEEL_STEPS.some((known) => known === step)) refuseParameter(4);
    // The handwheel's pulses have no ramps.
    startJog(axis, ramps, (job, pattern) =>
      followHandwheel(job, steadyAt(pattern.max, pattern), reversed ? -step : step),
    );
  },
  jog_stop: ({ job }) => job?.stop("immediate"),
  get_jogio_status(axis) {
    const [positive, negative] = jogSwitches(axis);
    return Number(positive) + 2 * Number(negative);
  },

  tv_move: (axis, dir, ...ramps) => startVelocity(axis, dir, ramps, false),
  sv_move: (axis, dir, ...ramps) => startVelocity(axis, dir, ramps, true),
  v_change: changeSpeed,
  p_change: changeTarget,
  fix_speed_range: (axis, top) => axis.fixStep(V.speedRangeOf(top || refuseParameter(3)).step),
  unfix_speed_range: (axis) => void (axis.fixedStep = undefined),

  set_continuous_move: () => refuse("ObsoleteFunction"),
  check_continuous_buffer: (axis) => Number(axis.job?.operations.length === V.MOVE_QUEUE_DEPTH),
  get_continuous_buffer_status: ({ job }) => job?.operations.length ?? 0,
  cancel_continuous_buffer: ({ job }) => void job?.operations.splice(1),
} satisfies AxisHandlers;
