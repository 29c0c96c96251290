// Every function of TPM's libraries. The binding, the range checks and the types all come from here.
import {
  action,
  answer,
  array,
  coded,
  f32,
  i16,
  i32,
  nullable,
  out,
  outArray,
  query,
  secret,
  text,
  u16,
  u32,
  u8,
  type FunctionSpec,
  type In,
  type Parameter,
} from "./parameters";
import * as V from "./values";

const MAX_RAMP_SECONDS = 86_400;

const card = u16("card", 0, V.LAST_CARD_NUMBER);
const axis = u16("axis", 0, V.MAX_AXES - 1);
const gpio = u16("axis", 0, V.GPIO.channels - 1);
const pulseChannel = u16("axis", 0, V.GPIO.pulseChannels - 1);
const triggerAxis = u16("axis", 2, V.MAX_AXES - 1);
const compareChannel = u16("axis", 0, V.AUTO_COMPARE.channels - 1);
const compareAxis = (name: string): In => u16(name, 0, V.AUTO_COMPARE.channels - 1);
const axes = (length: number): In<readonly number[]> => array({ ...axis, name: "axes" }, length);
const count = (name: string): In => i32(name, V.COUNTER.min, V.COUNTER.max);
const rate = (name: string, min: number): In => u32(name, min, V.TOP_RATE);
const seconds = (name: string): In => f32(name, 0, MAX_RAMP_SECONDS);
const flag = (make: typeof u8, name: string): In => make(name, 0, 1);
const logic = (name: string): In => coded(i16, name, V.LOGIC);
const microseconds = (name: string): In => u16(name, V.GPIO.shortestUs, V.GPIO.longestUs);
const dir = coded(u8, "dir", V.DIRECTION);
const arcDir = coded(u8, "dir", V.ARC_DIRECTION);
const ringCount = u32("ring_counter", 0, V.COUNTER.max);
const integratorKey = secret(array(u8("si_key", 0, 9), 16));
const ring = u16("ring_no");
const slave = u16("slave_ip", 0, V.RING_ADDRESSES - 1);
const port = u8("port_no", 0, V.MAX_PORTS - 1);
const bit = u8("bit_no", 0, 7);
const rampUp = [rate("str_vel", 0), rate("max_vel", 1), seconds("tacc")] as const;
const ramps = [...rampUp, seconds("tdec")] as const;

/** t is a trapezoid, s an S-curve. */
export type RampShape = "t" | "s";
/** r is relative, a absolute. */
type ModeLetter = "r" | "a";
type Variant = `${RampShape}${ModeLetter}`;
type Move<P extends Parameter[]> = FunctionSpec<[In, ...P, In, In, In, In], "status">;

/** The four functions of one shape: two profiles, each relative and absolute. */
function variants<Prefix extends string, Shape extends string, P extends Parameter[]>(
  prefix: Prefix,
  shape: Shape,
  geometry: (mode: ModeLetter) => [...P],
): Record<`${Prefix}${Variant}_${Shape}`, Move<P>> {
  const entries = (["t", "s"] as const).flatMap((profile) =>
    (["r", "a"] as const).map((mode) => [
      `${prefix}${profile}${mode}_${shape}`,
      action(card, ...geometry(mode), ...ramps),
    ]),
  );
  return Object.fromEntries(entries) as Record<`${Prefix}${Variant}_${Shape}`, Move<P>>;
}

const end = (mode: ModeLetter, letter?: string): In =>
  count((mode === "r" ? "dist" : "pos") + (letter ? `_${letter}` : ""));
const line2 = (mode: ModeLetter, a: string, b: string): [In, In] => [end(mode, a), end(mode, b)];

function arc(mode: ModeLetter, a: string, b: string): [In, In, In, In] {
  const point = (name: string): In => count(mode === "r" ? `offset_${name}` : name);
  return [point(`c${a}`), point(`c${b}`), point(`e${a}`), point(`e${b}`)];
}

export const FUNCTIONS = {
  // Chapters of the manual. 3 to 6: the card, its rings, GPIO and keys
  open: action(out("u16", "card_count")),
  close: action(),
  get_switch_card_num: query(u16("card_index", 0, V.LAST_CARD_NUMBER), out("u16", "card")),
  check_switch_card_num: query(card, out("u8", "is_exist")),
  initial: action(card),
  get_cpld_version: query(card, out("u16", "cpld_ver")),
  get_card_type: query(card, out("u8", "card_type")),
  config_from_file: action(card, text("file_path")),
  get_axis_parameter: query(card, axis, coded(u16, "number", V.AXIS_PARAMETER), out("f64", "value")),
  set_move_ratio: action(card, axis, f32("ratio", 1e-6, 1e6)),
  set_ring_config: action(card, u16("ring_of_card", 0, 1), coded(u8, "baud_rate", V.BAUD_RATE)),
  open_mnet: action(card),
  get_start_ring_num: query(card, out("u16", "ring_no")),
  get_axis_input: query(card, gpio, out("u16", "on_off")),
  get_axis_output: query(card, gpio, out("u16", "on_off")),
  set_axis_output: action(card, gpio, flag(u16, "on_off")),
  toggle_axis_output: action(card, gpio),
  start_axis_output: action(
    card,
    pulseChannel,
    microseconds("on_time"),
    microseconds("off_time"),
    u16("count"),
  ),
  stop_axis_output: action(card, pulseChannel),
  get_axis_output_count: query(card, pulseChannel, out("u16", "count")),
  get_secure_id: query(card, outArray("u8", "secure_id", 8)),
  gen_aes_key: query(
    card,
    integratorKey,
    nullable(array(u8("secure_id"), 8)),
    secret(outArray("u8", "aes_key", 16)),
  ),
  check_aes_key: query(card, integratorKey, secret(array(u8("aes_key"), 16)), out("u8", "validity")),

  // 7 to 10: signals, pulses, status and stops
  set_alm: action(card, axis, logic("alm_logic"), coded(i16, "alm_mode", V.SIGNAL_STOP)),
  set_inp: action(card, axis, flag(i16, "inp_enable"), logic("inp_logic")),
  set_erc: action(card, axis, logic("erc_logic"), coded(i16, "erc_on_time", V.ERC_WIDTH)),
  set_auto_erc: action(card, axis, flag(i16, "enable")),
  set_erc_on: action(card, axis, flag(i16, "on_off")),
  set_servo: action(card, axis, flag(i16, "on_off")),
  set_ralm: action(card, axis, flag(i16, "on_off")),
  set_ell: action(card, axis, logic("ell_logic"), coded(i16, "ell_mode", V.SIGNAL_STOP)),
  set_sd: action(
    card,
    axis,
    flag(i16, "enable"),
    logic("sd_logic"),
    flag(i16, "sd_latch"),
    coded(i16, "sd_mode", V.SLOW_DOWN_MODE),
  ),
  set_mechanical_input_filter: action(card, axis, flag(u16, "on_off")),
  set_pls_outmode: action(card, axis, coded(i16, "pls_outmode", V.PULSE_MODE)),
  set_pls_iptmode: action(card, axis, coded(i16, "pls_iptmode", V.ENCODER_MODE), flag(i16, "pls_logic")),
  set_feedback_src: action(card, axis, coded(i16, "src", V.FEEDBACK)),
  set_abs_reference: action(card, axis, coded(i16, "ref", V.ABSOLUTE_REFERENCE)),
  backlash_comp: action(card, axis, i16("comp_pulse", 0, V.MAX_BACKLASH)),
  motion_done: answer(card, axis),
  get_io_status: query(card, axis, out("u16", "io_sts")),
  check_error: query(card, axis, out("u32", "error")),
  sd_stop: action(card, axis, seconds("tdec")),
  imd_stop: action(card, axis),
  emg_stop: action(card, axis),

  // 11 to 13: homing, jog and velocity
  set_home_config: action(
    card,
    axis,
    i16("home_mode", 0, V.HOME_MODES.length - 1),
    logic("org_logic"),
    logic("ez_logic"),
    i16("ez_count", 0, V.LAST_INDEX_COUNT),
    flag(i16, "erc_out"),
  ),
  home_move: action(card, axis, dir, ...rampUp),
  home_search: action(card, axis, dir, ...rampUp, count("org_offset")),
  escape_home: action(card, axis, dir, ...rampUp),
  search_ez: action(card, axis, dir, u8("ez_count", 0, V.LAST_INDEX_COUNT), ...rampUp),
  jog_switch_continue: action(card, axis, coded(u8, "switch_logic", V.LOGIC), ...ramps),
  jog_switch_step: action(card, axis, coded(u8, "switch_logic", V.LOGIC), count("step"), ...ramps),
  jog_pulser_step: action(
    card,
    axis,
    flag(u8, "pulser_dir"),
    u8("step", 1, Math.max(...V.HANDWHEEL_STEPS)),
    ...ramps,
  ),
  jog_stop: action(card, axis),
  get_jogio_status: query(card, axis, out("u16", "jogio_sts")),
  tv_move: action(card, axis, dir, ...rampUp),
  sv_move: action(card, axis, dir, ...rampUp),
  v_change: action(card, axis, rate("new_vel", 1), seconds("time")),
  fix_speed_range: action(card, axis, rate("max_vel", 1)),
  unfix_speed_range: action(card, axis),
  get_current_speed: query(card, axis, out("u32", "speed")),

  // 14 to 19: moves, lines, arcs and helices
  ...variants("start_", "move", (mode) => [axis, end(mode)]),
  ...variants("", "move_after_axis", (mode) => [
    axis,
    u16("leading_axes", 1, 2 ** V.MAX_AXES - 1),
    end(mode),
  ]),
  p_change: action(card, axis, count("new_pos")),
  ...variants("start_", "line2", (mode) => [axes(2), ...line2(mode, "x", "y")]),
  ...variants("start_", "move_xy", (mode) => line2(mode, "x", "y")),
  ...variants("start_", "move_zu", (mode) => line2(mode, "z", "u")),
  ...variants("start_", "move_ab", (mode) => line2(mode, "a", "b")),
  ...variants("start_", "move_cd", (mode) => line2(mode, "c", "d")),
  ...variants("start_", "line3", (mode) => [axes(3), ...line2(mode, "x", "y"), end(mode, "z")]),
  ...variants("start_", "line4", (mode) => [...line2(mode, "x", "y"), ...line2(mode, "z", "u")]),
  ...variants("start_", "line4_abcd", (mode) => [...line2(mode, "a", "b"), ...line2(mode, "c", "d")]),
  get_center: query(
    card,
    count("sx"),
    count("sy"),
    count("ex"),
    count("ey"),
    count("radius"),
    arcDir,
    out("i32", "cx"),
    out("i32", "cy"),
  ),
  ...variants("start_", "arc2", (mode) => [axes(2), ...arc(mode, "x", "y"), arcDir]),
  ...variants("start_", "arc_xy", (mode) => [...arc(mode, "x", "y"), arcDir]),
  ...variants("start_", "arc_zu", (mode) => [...arc(mode, "z", "u"), arcDir]),
  ...variants("start_", "arc_ab", (mode) => [...arc(mode, "a", "b"), arcDir]),
  ...variants("start_", "arc_cd", (mode) => [...arc(mode, "c", "d"), arcDir]),
  ...variants("start_", "arc_xyz", (mode) => [...arc(mode, "x", "y"), end(mode, "z"), arcDir]),
  ...variants("start_", "arc_abc", (mode) => [...arc(mode, "a", "b"), end(mode, "c"), arcDir]),

  // 20 to 22: counters and soft limits
  get_position: query(card, axis, out("i32", "pos")),
  set_position: action(card, axis, count("pos")),
  get_command: query(card, axis, out("i32", "cmd")),
  set_command: action(card, axis, count("cmd")),
  get_error_counter: query(card, axis, out("i16", "error")),
  reset_error_counter: action(card, axis),
  get_general_counter: query(card, axis, out("i32", "cnt_value")),
  set_general_counter: action(card, axis, coded(i16, "cnt_src", V.GENERAL_SOURCE), count("cnt_value")),
  get_target_pos: query(card, axis, out("i32", "pos")),
  set_target_pos: action(card, axis, count("pos")),
  enable_command_ring_counter: action(card, axis, ringCount),
  disable_command_ring_counter: action(card, axis),
  enable_position_ring_counter: action(card, axis, ringCount),
  disable_position_ring_counter: action(card, axis),
  set_soft_limit: action(card, axis, count("plimit"), count("nlimit")),
  enable_soft_limit: action(card, axis, coded(i16, "action", V.SOFT_LIMIT_ACTION)),
  disable_soft_limit: action(card, axis),

  // 23 to 26: latch and comparators
  set_ltc_logic: action(card, axis, logic("ltc_logic")),
  get_latch_data: query(card, axis, coded(i16, "latch_no", V.LATCH_NUMBER), out("i32", "pos")),
  set_general_comparator: action(
    card,
    axis,
    coded(i16, "cmp_src", V.COMPARE_SOURCE),
    coded(i16, "cmp_method", V.COMPARE_METHOD),
    coded(i16, "cmp_action", V.COMPARE_ACTION),
    count("data"),
  ),
  check_compare_data: query(card, axis, coded(i16, "comp_type", V.COMPARATOR), out("i32", "pos")),
  check_compare_status: query(card, axis, out("u16", "cmp_sts")),
  set_trigger_type: action(card, triggerAxis, coded(u16, "trigger_type", V.TRIGGER_TYPE)),
  enable_trigger_comparator: action(
    card,
    triggerAxis,
    coded(u8, "cmp_src", V.COMPARE_SOURCE),
    u8("cmp_method", V.COMPARE_METHOD.equal, V.COMPARE_METHOD.above),
    count("cmp_data"),
  ),
  disable_trigger_comparator: action(card, triggerAxis),
  get_trigger_available_buffer: query(card, triggerAxis, out("u8", "buffer")),
  add_trigger_comparator: action(card, triggerAxis, count("cmp_data")),
  cancel_trigger_buffer: action(card, triggerAxis),
  get_auto_compare_encoder: query(card, compareAxis("axis"), out("i32", "enc_pos")),
  set_auto_compare_encoder: action(card, compareAxis("axis"), count("enc_pos")),
  set_auto_compare_source: action(card, compareChannel, compareAxis("src_axis_no")),
  get_auto_compare_count: query(card, compareChannel, out("u16", "count")),
  get_auto_compare_status: query(card, compareChannel, out("u16", "on_off")),
  set_auto_compare_trigger: action(
    card,
    compareChannel,
    flag(u16, "level"),
    u16("width", V.AUTO_COMPARE.leastWidth),
  ),
  set_auto_compare_function: action(
    card,
    compareChannel,
    dir,
    count("str_pos"),
    i32("interval", 1, V.COUNTER.max),
    u16("trg_cnt", 1),
  ),
  set_auto_compare_table: action(card, compareChannel, dir, u16("size", 1), array(count("table"), "size")),
  get_auto_compare_table_capacity: query(card, compareChannel, out("u16", "size")),
  start_auto_compare: action(card, compareChannel, flag(u16, "on_off")),
  force_trigger_output: action(card, compareChannel),

  // 27 and 28: the move queue and interrupts
  set_continuous_move: action(card, axis, flag(u16, "on")),
  check_continuous_buffer: answer(card, axis),
  get_continuous_buffer_status: answer(card, axis),
  cancel_continuous_buffer: action(card, axis),
  int_control: action(card, flag(u16, "int_type")),
  int_wait: query(card, u32("timeout_ms")),
  int_check: query(card, out("u16", "int_type"), out("u16", "int_axes")),
  set_int_factor: action(card, axis, u32("factor")),
  get_int_status: query(card, axis, out("u32", "error_int"), out("u32", "event_int")),

  // MNet.dll
  mnet_close: action(),
  mnet_set_ring_config: action(ring, coded(u16, "baud_rate", V.BAUD_RATE)),
  mnet_reset_ring: action(ring),
  mnet_start_ring: action(ring),
  mnet_stop_ring: action(ring),
  mnet_get_ring_status: query(ring, out("u16", "status")),
  mnet_get_com_status: answer(ring),
  mnet_get_ring_active_table: query(ring, outArray("u32", "table", 2)),
  mnet_get_slave_type: query(ring, slave, out("u8", "slave_type")),
  mnet_io_input: answer(ring, slave, port),
  mnet_io_output: action(ring, slave, port, u8("val")),
  mnet_bit_io_input: query(ring, slave, port, bit, out("u8", "on_off")),
  mnet_bit_io_output: action(ring, slave, port, bit, flag(u8, "on_off")),
} satisfies Record<string, FunctionSpec>;

export type FunctionName = keyof typeof FUNCTIONS;
export const FUNCTION_NAMES = Object.keys(FUNCTIONS) as FunctionName[];

export function isMotionnet(name: FunctionName): boolean {
  return name.startsWith("mnet_");
}

/** The name that the library exports. */
export function symbolOf(name: FunctionName): string {
  return isMotionnet(name) ? `_${name}` : `_m114_${name}`;
}
