// Raw calls that both the reference card and the simulator run. Speeds and lengths are in pulses.

/** A function of the library, and its inputs after the card's number. */
export type Call = [name: string, ...inputs: unknown[]];
export type Input = "positiveLimit" | "slowDown" | "alarm" | "emergency" | "jogPlus" | "jogMinus";
/** A number waits so many ms. An input is that of axis 0. */
export type Step = Call | number | { input: Input; on: boolean };

/** The switches of axis 0. */
export interface Switches {
  positiveLimit?: number;
  negativeLimit?: number;
  home?: [number, number];
  slowDown?: [number, number];
  indexEvery?: number;
}

export interface Run {
  steps: Step[];
  switches?: Switches;
  rampsEarly?: boolean;
  reloadAtStop?: boolean;
}

const run = (...steps: Step[]): Run => ({ steps });
const call =
  (name: string, ...first: unknown[]) =>
  (...inputs: unknown[]): Call => [name, ...first, ...inputs];
const move = call("start_tr_move", 0);
const sMove = call("start_sr_move", 0);
const line = call("start_tr_move_xy");
const line3 = call("start_tr_line3", [0, 1, 2]);
const arc = call("start_tr_arc_xy");
const helix = call("start_tr_arc_xyz");
const velocity = call("tv_move", 0);
const sVelocity = call("sv_move", 0);
const stop = call("sd_stop", 0);
const speed = call("v_change", 0);
const target = call("p_change", 0);
const on = (input: Input): Step => ({ input, on: true });
const off = (input: Input): Step => ({ input, on: false });

const FIX: Call = ["fix_speed_range", 0, 200_000];
const HALT: Call = ["imd_stop", 0];
const STATE: Call = ["motion_done", 0];
const HELD: Call = ["get_continuous_buffer_status", 0];
const RAMPS = [500, 20_000, 0.1, 0.1];
const STEADY = [5000, 5000, 0, 0];

function each(runs: Record<string, Run>, suffix: string, change: (run: Run) => Run) {
  return Object.fromEntries(Object.entries(runs).map(([title, run]) => [`${title}, ${suffix}`, change(run)]));
}
const bothRanges = (runs: Record<string, Run>) => ({
  ...runs,
  ...each(runs, "fixed range", (run) => ({ ...run, steps: [FIX, ...run.steps] })),
});
const alsoEarly = (runs: Record<string, Run>) => ({
  ...runs,
  ...each(runs, "ramps early", (run) => ({ ...run, rampsEarly: true })),
});
const between = (switches: Switches, runs: Record<string, Run>) =>
  Object.fromEntries(Object.entries(runs).map(([title, run]) => [title, { ...run, switches }]));

const PROFILES = bothRanges({
  ...alsoEarly({
    trapezoid: run(move(-6000, ...RAMPS), 50, STATE, 150, STATE, 150, STATE),
    triangle: run(move(700, ...RAMPS)),
    "S-curve": run(sMove(6000, ...RAMPS)),
    "start speed of 0": run(move(6000, 0, 20_000, 0.1, 0.1)),
  }),
  "short S-curve": run(sMove(700, ...RAMPS)),
  "long ramp down": run(move(9000, 500, 20_000, 0.05, 0.3)),
  "triangle with a long ramp down": run(move(900, 500, 20_000, 0.05, 0.3)),
  "triangle with a long ramp up": run(move(900, 500, 20_000, 0.3, 0.05)),
  "short S-curve with a long ramp down": run(sMove(900, 500, 20_000, 0.05, 0.3)),
  "no ramp up": run(move(6000, 500, 20_000, 0, 0.1)),
  "no ramp up, too short": run(move(600, 500, 20_000, 0, 0.1)),
  "S-curve with no ramp up, too short": run(sMove(600, 500, 20_000, 0, 0.1)),
  "short S-curve with no ramps": run(sMove(20, 500, 20_000, 0, 0)),
  "no ramp down": run(move(6000, 500, 20_000, 0.1, 0)),
  "no ramp down, too short": run(move(600, 500, 20_000, 0.1, 0)),
  "no ramps": run(move(6000, 500, 20_000, 0, 0), 50, STATE),
  "equal speeds": run(move(20, 50, 50, 0, 0), 50, STATE),
  "equal speeds with ramps": run(move(20, 50, 50, 0.1, 0.1), 200, STATE),
  "start speed above the top speed": run(move(1000, 6000, 5000, 0.1, 0.1), 50, STATE),
  "two pulses": run(move(2, ...RAMPS)),
  "one pulse": run(move(1, ...RAMPS)),
  "three pulses": run(move(3, 0, 20_000, 0.1, 0.1)),
  slow: run(move(10, 3, 17, 0.1, 0.1)),
  "steepest ramps": run(move(9000, 500, 60_000, 0.001, 0.001)),
  "gentlest ramps": run(move(1000, 1000, 1010, 5, 5)),
  "steepest run": run(velocity(1, 2000, 10_000, 0.012), 50, stop(0)),
  "beyond the range": run(move(90_000, 500, 400_000, 0.1, 0.1)),
});

const STOPS = bothRanges({
  "stop at speed": run(move(90_000, ...RAMPS), 200, stop(0.2)),
  "stop while speeding up": run(move(90_000, ...RAMPS), 30, stop(0.2)),
  "stop while slowing": run(move(3000, ...RAMPS), 200, stop(0.5)),
  "stop with no time": run(move(90_000, ...RAMPS), 200, stop(0)),
  "stop of an S-curve": run(sMove(90_000, ...RAMPS), 200, stop(0.2)),
  "stop in the S of a curve": run(sMove(90_000, ...RAMPS), 40, stop(0.2)),
  "stop of a short S-curve": run(sMove(900, 500, 20_000, 0.2, 0.2), 40, stop(0.05)),
  "stop of a move with no ramps": run(move(90_000, 500, 20_000, 0, 0), 50, stop(0.2)),
  "second stop": run(velocity(1, 500, 20_000, 0.1), 200, stop(0.5), 100, stop(0.1)),
  "second stop of an S-curve": run(sVelocity(1, 500, 20_000, 0.1), 200, stop(0.5), 100, stop(0.1)),
  "second stop of a line": run(line(3000, -40_000, ...RAMPS), 200, stop(0.5), 100, stop(0.05), [
    "sd_stop",
    1,
    0.05,
  ]),
  "steep stop in the last ramp": run(move(9000, 500, 20_000, 0.1, 0.4), 400, stop(0.05)),
  "steep stop in the last ramp of an S-curve": run(sMove(9000, 500, 20_000, 0.1, 0.4), 450, stop(0.05)),
  "steep stop in the last ramp of a line": run(line(900, 9000, 500, 20_000, 0.1, 0.4), 400, stop(0.05)),
  "stop in the first millisecond": run(move(90_000, ...RAMPS), 0.5, stop(0.05), 10, STATE),
  "stop of a slow run": run(velocity(0, 20, 90, 0.1), 300, stop(0.2)),
  "stop after slowing": run(velocity(1, 500, 20_000, 0.1), 200, speed(2000, 0.2), 50, stop(0.05)),
  "stop of a line": run(line(30_000, -40_000, ...RAMPS), 200, stop(0.2)),
  "stop of a line's second axis": run(line(30_000, -40_000, ...RAMPS), 200, ["sd_stop", 1, 0.3]),
  "stop of a line's two axes": run(line(30_000, -40_000, ...RAMPS), 200, stop(0.3), ["sd_stop", 1, 0.3]),
  "stop of an arc": run(arc(5000, 0, 10_000, 0, 0, ...RAMPS), 200, stop(0.2)),
  "immediate stop": run(move(90_000, ...RAMPS), 200, HALT, 1, STATE),
  "emergency stop": run(line(30_000, 40_000, ...RAMPS), 200, ["emg_stop", 1], ["check_error", 1]),
});

const SPEED_CHANGES = bothRanges({
  faster: run(move(15_000, ...RAMPS), 200, speed(30_000, 0.1)),
  slower: run(move(6000, ...RAMPS), 200, speed(8000, 0.2)),
  "slower, then faster": run(move(15_000, ...RAMPS), 150, speed(8000, 0.05), 100, speed(20_000, 0.2)),
  "faster while speeding up": run(move(15_000, ...RAMPS), 30, speed(30_000, 0.2)),
  "less fast while speeding up": run(move(6000, ...RAMPS), 20, speed(10_000, 0.2)),
  "faster in the last ramp": run(move(3000, ...RAMPS), 180, speed(15_000, 0.01)),
  "faster with no time": run(move(15_000, ...RAMPS), 200, speed(30_000, 0), 100, HALT),
  "slower with no time": run(move(15_000, ...RAMPS), 200, speed(9000, 0), 100, HALT),
  "faster with no ramps": run(move(6000, ...STEADY), 100, speed(6500, 0.2)),
  "faster from the start speed": run(move(6000, 5000, 5000, 0.1, 0.1), 100, speed(6500, 0.2)),
  "below the start speed": run(move(4000, 5000, 20_000, 0.1, 0.1), 120, speed(3000, 0.1)),
  "faster S-curve": run(sMove(15_000, ...RAMPS), 200, speed(30_000, 0.2)),
  "slower S-curve": run(sMove(9000, ...RAMPS), 200, speed(12_000, 0.3)),
  "faster in the S of a curve": run(sMove(15_000, ...RAMPS), 40, speed(30_000, 0.2)),
  "faster run": run(velocity(1, 500, 20_000, 0.1), 200, speed(30_000, 0.2), 300, stop(0.1)),
  "slower S-curve run": run(sVelocity(0, 500, 20_000, 0.1), 200, speed(5000, 0.2), 300, stop(0.1)),
  "faster run with no ramp": run(velocity(1, 500, 20_000, 0), 50, speed(30_000, 0.2), 300, stop(0.1)),
  "speed above the range": run(velocity(1, 500, 20_000, 0.1), 150, speed(340_000, 0.2), 300, HALT),
  "new speed in a stop": run(
    velocity(1, 500, 20_000, 0.1),
    150,
    stop(0.2),
    50,
    speed(25_000, 0.1),
    400,
    HALT,
  ),
  "new speed at rest": run(move(500, ...RAMPS), 200, speed(8000, 0.1)),
  "slower line": run(line(3000, 4000, ...RAMPS), 150, speed(8000, 0.1)),
  "faster line": run(line(9000, 12_000, ...RAMPS), 150, speed(25_000, 0.1)),
});

const TARGET_CHANGES = bothRanges({
  further: run(move(6000, ...RAMPS), 150, target(9000)),
  nearer: run(move(60_000, ...RAMPS), 150, target(5000)),
  "further in the last ramp": run(move(3000, ...RAMPS), 200, target(9000)),
  "further from a triangle": run(move(400, ...RAMPS), 20, target(9000)),
  "further from a short S-curve": run(sMove(400, ...RAMPS), 20, target(3000)),
  "too near": run(move(6000, ...RAMPS), 150, target(2600)),
  "too near, going back": run(move(-6000, ...RAMPS), 150, target(-3600)),
  "just behind": run(move(6000, ...RAMPS), 150, target(1900)),
  "just behind, going back": run(move(-6000, ...RAMPS), 150, target(-1900)),
  behind: run(move(6000, ...RAMPS), 150, target(-500)),
  "behind, going back": run(move(-6000, ...RAMPS), 150, target(500)),
  "twice further": run(move(6000, ...RAMPS), 150, target(7000), 20, target(9000)),
  "after a stop": run(move(9000, ...RAMPS), 50, stop(0.1), 200, move(4000, ...RAMPS), 50, target(15_000)),
  "after a run": run(
    ...[velocity(1, 500, 20_000, 0.1), 100, stop(0.1), 200],
    ...[["start_ta_move", 0, 6000, ...RAMPS] as Call, 50, target(7000)],
  ),
  "new target in a stop": run(move(9000, ...RAMPS), 150, stop(0.2), 20, target(20_000)),
  "new target in a run": run(velocity(1, 500, 20_000, 0.1), 150, target(9000), 50, stop(0.1)),
  "new target at rest": run(move(500, ...RAMPS), 200, target(2000), 10, move(100, ...RAMPS)),
});

const FIRST = line(2000, 500, 500, 20_000, 0.1, 0);
const MIDDLE = line(2000, 0, 20_000, 20_000, 0, 0);
const LAST = line(2000, -500, 500, 20_000, 0, 0.1);

const QUEUES = {
  ...bothRanges({
    "three moves": run(move(1500, ...RAMPS), move(-700, ...RAMPS), move(300, ...STEADY), HELD, 200, HELD),
    "three lines": run(FIRST, MIDDLE, LAST),
    "stop in the first line": run(FIRST, MIDDLE, LAST, 120, stop(0.3), HELD),
    "stop in the middle line": run(FIRST, MIDDLE, LAST, 180, stop(0.3), HELD),
    "stop with a slower move waiting": run(
      move(9000, ...RAMPS),
      move(100, 100, 900, 0.1, 0.1),
      150,
      stop(0.2),
    ),
    "new speed with a move waiting": run(move(9000, ...RAMPS), move(500, ...STEADY), 150, speed(9000, 0.1)),
  }),
  "fourth line": run(FIRST, MIDDLE, LAST, FIRST, ["get_target_pos", 0]),
  "cancelled lines": run(
    FIRST,
    MIDDLE,
    LAST,
    ["cancel_continuous_buffer", 0],
    ["cancel_continuous_buffer", 1],
  ),
  "lines of three axes": run(
    line3(2000, 0, 500, 500, 20_000, 0.1, 0),
    line3(0, 2000, -500, 500, 20_000, 0, 0.1),
  ),
  "line and arc": run(
    FIRST,
    arc(0, 1000, 0, 2000, 0, 20_000, 20_000, 0, 0),
    line(-2000, 0, 500, 20_000, 0, 0.1),
  ),
  "lines that wait for the drive": run(["set_inp", 0, 1, 0], FIRST, MIDDLE, LAST),
  "move after a stop command": run(move(9000, ...RAMPS), 150, stop(0.1), 10, move(500, ...STEADY)),
  "move after a run": run(velocity(1, 500, 20_000, 0.1), move(500, ...STEADY), 150, HELD, stop(0.1)),
  "move after an axis": run(move(1000, ...STEADY), ["tr_move_after_axis", 1, 1, 500, ...STEADY]),
};

const SHAPES = bothRanges({
  line: run(line(3000, -4000, ...RAMPS)),
  "short line": run(line(-400, 300, ...RAMPS)),
  "slow line": run(line(600, 800, 100, 5000, 0.01, 0.01)),
  "S-curve line": run(["start_sr_line4", 1000, 2000, -2000, 4000, ...RAMPS]),
  "line of one axis": run(line(0, 4000, 500, 20_000, 0.05, 0.2)),
  "quarter turn": run(arc(3000, 0, 3000, -3000, 0, ...RAMPS)),
  "half turn": run(arc(1200, 1600, 2400, 3200, 1, ...RAMPS)),
  "whole turn": run(arc(600, 800, 0, 0, 0, ...RAMPS)),
  "short arc": run(arc(3000, 4000, 1000, -583, 0, ...RAMPS)),
  "S-curve arc": run(["start_sr_arc_xy", 3000, 0, 3000, 3000, 1, 500, 20_000, 0.05, 0.2]),
  "arc into its first quadrant": run(arc(-800, -600, -200, 200, 1, 3000, 20_000, 0.1, 0.1)),
  "arc into the last quadrant": run(arc(-600, -800, 200, -1400, 0, ...RAMPS)),
  "short arc with a long ramp down": run(arc(500, 0, 500, 500, 1, 2000, 20_000, 0.05, 0.2)),
  "steep arc": run(arc(3000, 0, 3000, 3000, 1, 2000, 10_000, 0.0001, 0.0001)),
  "steep S-curve arc": run(["start_sr_arc_xy", 3000, 0, 3000, 3000, 1, 2000, 10_000, 0.0001, 0.0001]),
  "S-curve helix": run(["start_sr_arc_xyz", 1000, 0, 2000, 0, 5000, 0, 5000, 20_000, 0.1, 0.1]),
  helix: run(helix(1000, 0, 2000, 0, 5000, 0, ...RAMPS)),
  "flat helix": run(helix(1000, 0, 0, 0, -300, 1, ...RAMPS)),
});

const HOMING_SPEEDS = [2000, 10_000, 0.05];
const homeMode = (mode: number): Call => ["set_home_config", 0, mode, 0, 0, 1, 0];
const HOME: Call = ["home_move", 0, 1, ...HOMING_SPEEDS];
const SEARCH: Call = ["home_search", 0, 1, ...HOMING_SPEEDS, 150];
const goTo = (position: number): Step[] => [move(position, 20_000, 20_000, 0, 0), 200];

const HOMING = between(
  { home: [1050, 1450], positiveLimit: 2550, negativeLimit: -2550, indexEvery: 200 },
  {
    ...Object.fromEntries(
      Array.from({ length: 13 }, (_, mode) => [`mode ${mode}`, run(homeMode(mode), HOME)]),
    ),
    "mode 1, fixed range": run(FIX, homeMode(1), HOME, 300, STATE),
    "mode 2, slowly": run(homeMode(2), ["home_move", 0, 1, 500, 3000, 0.02], 420, STATE),
    "mode 1 with no ramp": run(homeMode(1), ["home_move", 0, 1, 2000, 10_000, 0]),
    "mode 1 at one speed": run(homeMode(1), ["home_move", 0, 1, 2000, 2000, 0.1]),
    "mode 4 over the switch": run(homeMode(4), ["home_move", 0, 1, 2000, 10_000, 0.1]),
    "mode 6 with ramps at limits": run(["set_ell", 0, 0, 1], homeMode(6), HOME),
    "mode 6 from the limit": run(...goTo(3000), ["check_error", 0], homeMode(6), HOME),
    "mode 9 with feedback from the pulses": run(["set_feedback_src", 0, 1], homeMode(9), HOME),
    "mode 1 from a start speed of 0": run(homeMode(1), ["home_move", 0, 1, 0, 10_000, 0.05]),
    "homing from the switch": run(...goTo(1100), homeMode(1), HOME),
    "homing that is stopped": run(homeMode(1), HOME, 60, stop(0.1)),
    "homing that is stopped twice": run(homeMode(1), HOME, 60, stop(0.1), 10, stop(0.02)),
    "search from before": run(homeMode(1), SEARCH),
    "search from the switch": run(...goTo(1400), homeMode(1), SEARCH),
    "search from beyond": run(...goTo(2000), homeMode(0), SEARCH),
    "search from the limit": run(...goTo(3000), ["check_error", 0], homeMode(4), SEARCH),
    "search for a limit": run(homeMode(6), SEARCH),
    "search for a limit from the switch": run(...goTo(1400), homeMode(7), SEARCH),
    escape: run(...goTo(1200), ["escape_home", 0, 0, ...HOMING_SPEEDS], 20, STATE),
    "escape from off the switch": run(["escape_home", 0, 0, ...HOMING_SPEEDS]),
    "index search": run(...goTo(50), ["search_ez", 0, 0, 3, ...HOMING_SPEEDS]),
  },
);

const softLimits = (action: number): Call[] => [
  ["set_soft_limit", 0, 3000, -3000],
  ["enable_soft_limit", 0, action],
];
const RAMPS_AT_LIMITS: Call = ["set_ell", 0, 0, 1];

const GUARDS = {
  "soft limit": run(...softLimits(1), move(9000, ...RAMPS), 400, move(10, ...RAMPS)),
  "soft limit as the target": run(...softLimits(1), move(-3000, ...RAMPS)),
  "soft limit with a ramp": run(...softLimits(2), move(-9000, ...RAMPS)),
  "soft limit that only reports": run(...softLimits(0), move(6000, ...RAMPS)),
  "soft limit in a run": run(...softLimits(2), velocity(1, 500, 20_000, 0.1)),
  "soft limit in a line": run(...softLimits(1), line(6000, 3000, ...RAMPS), 400, ["check_error", 1]),
  ring: run(
    ["enable_command_ring_counter", 0, 359],
    ["enable_position_ring_counter", 0, 500],
    move(-800, ...RAMPS),
  ),
  "ring after soft limits": run(
    ...softLimits(1),
    ["enable_command_ring_counter", 0, 359],
    move(-4000, ...RAMPS),
  ),
  "soft limits after a ring": run(
    ["enable_command_ring_counter", 0, 359],
    ...softLimits(1),
    move(4000, ...RAMPS),
  ),
  alarm: run(move(9000, ...RAMPS), 150, on("alarm")),
  "emergency input": run(line(9000, 9000, ...RAMPS), 150, on("emergency"), ["check_error", 1]),
  "stop in the wait for the drive": run(["set_inp", 0, 1, 0], move(100, ...STEADY), 22, HALT, STATE),
  "wait for the drive": run(["set_inp", 0, 1, 0], move(100, ...STEADY), 22, STATE, 5, STATE),
  ...between(
    { positiveLimit: 3000 },
    {
      limit: run(move(9000, ...RAMPS), 400, move(10, ...RAMPS), 10, move(-10, ...RAMPS)),
      "limit as the target": run(move(3000, ...RAMPS)),
      "limit with a ramp": run(RAMPS_AT_LIMITS, move(9000, ...RAMPS), 400, move(10, ...RAMPS)),
      "limit's cause during the ramp": run(RAMPS_AT_LIMITS, move(9000, ...RAMPS), 220, ["check_error", 0]),
      "limit with a wait for the drive": run(
        ["set_inp", 0, 1, 0],
        move(9000, ...RAMPS),
        198,
        STATE,
        5,
        STATE,
      ),
      "limit at the top of an arc": run(arc(0, 3000, 0, 6000, 0, ...RAMPS)),
      "limit in a run": run(FIX, RAMPS_AT_LIMITS, velocity(1, 500, 20_000, 0.1)),
      "limit in a move with no ramps": run(RAMPS_AT_LIMITS, move(9000, 500, 20_000, 0, 0)),
      "limit in a queue": run(RAMPS_AT_LIMITS, FIRST, MIDDLE, LAST),
      "limit under a jog switch": run(
        ...[["jog_switch_continue", 0, 0, ...RAMPS] as Call, on("jogPlus"), 400, STATE, off("jogPlus")],
        ...[on("jogMinus"), 100, off("jogMinus")],
      ),
    },
  ),
  ...between(
    { slowDown: [2000, 3100] },
    {
      "slow-down": run(["set_sd", 0, 1, 0, 0, 0], move(6000, ...RAMPS), 300, STATE),
      "slow-down, latched": run(["set_sd", 0, 1, 0, 1, 0], move(3300, ...RAMPS)),
      "slow-down that stops": run(["set_sd", 0, 1, 0, 0, 1], move(6000, ...RAMPS)),
      "slow-down that is too short to stop": run(
        ["set_sd", 0, 1, 0, 0, 1],
        move(9000, 500, 20_000, 0.1, 0.2),
      ),
      "slow-down with no ramps": run(["set_sd", 0, 1, 0, 0, 0], move(6000, 500, 20_000, 0, 0)),
    },
  ),
};

// Only a homing call gives the backlash pulses a speed.
const BACKLASH: Step[] = [
  ["set_feedback_src", 0, 1],
  ["backlash_comp", 0, 20],
  ["escape_home", 0, 0, ...HOMING_SPEEDS],
];
const FIXED_RUN: Step[] = [move(100, ...STEADY), 50, FIX, velocity(0, 500, 20_000, 0.1), 150, HALT, 10];
const SECOND_RUN: Step[] = [velocity(1, 500, 20_000, 0.1), 150, HALT];

const OTHERS = {
  "jog switches": run(
    ...[
      ["jog_switch_continue", 0, 0, 500, 20_000, 0.1, 0.2] as Call,
      STATE,
      on("jogPlus"),
      150,
      off("jogPlus"),
    ],
    ...[300, STATE, on("jogMinus"), 50, off("jogMinus")],
  ),
  "jog steps": run(
    ["jog_switch_step", 0, 0, 700, ...RAMPS],
    on("jogMinus"),
    200,
    off("jogMinus"),
    on("jogPlus"),
  ),
  "jog steps, fixed range": run(FIX, ["jog_switch_step", 0, 0, 4000, ...RAMPS], on("jogMinus")),
  "jog with no ramps": run(
    ["jog_switch_continue", 0, 0, 500, 20_000, 0, 0],
    on("jogPlus"),
    50,
    off("jogPlus"),
  ),
  "jog stop": run(["jog_switch_continue", 0, 0, ...RAMPS], on("jogPlus"), 150, stop(0.2), ["jog_stop", 0]),
  backlash: run(...BACKLASH, move(-500, ...RAMPS), 10, STATE, 300, move(-100, ...RAMPS)),
  "backlash with no speed": run(["backlash_comp", 0, 1], move(-500, ...RAMPS)),
  "backlash in a line": run(...BACKLASH, line(-500, 500, ...RAMPS)),
  "backlash in an arc": run(...BACKLASH, arc(-500, 0, -1000, 0, 0, ...RAMPS)),
  "backlash after a jog stop": run(...BACKLASH, ["jog_stop", 0], move(-500, ...RAMPS)),
  "runs in a fixed range": run(...FIXED_RUN, ...SECOND_RUN),
  "runs in a fixed range, reloaded": { ...run(...FIXED_RUN, ...SECOND_RUN), reloadAtStop: true },
  "runs with no move before, reloaded": { ...run(...FIXED_RUN.slice(2), ...SECOND_RUN), reloadAtStop: true },
  "runs after a fixed move, reloaded": { ...run(FIX, ...FIXED_RUN, ...SECOND_RUN), reloadAtStop: true },
  "homing in a fixed range, reloaded": { ...run(...FIXED_RUN, HOME, 100, HALT), reloadAtStop: true },
};

export const RUNS: Record<string, Run> = {
  ...PROFILES,
  ...STOPS,
  ...SPEED_CHANGES,
  ...TARGET_CHANGES,
  ...QUEUES,
  ...SHAPES,
  ...HOMING,
  ...GUARDS,
  ...OTHERS,
};
