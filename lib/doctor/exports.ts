// Which functions a build of the library lacks, and which features need them.
import { FUNCTION_NAMES, isMotionnet, symbolOf, type FunctionName } from "../driver/functions";
import type { Library } from "../driver/library";
import type { Finding } from "./findings";

/** The first row that matches counts. Any other function is needed to open a card, or to move and stop it. */
const OPTIONAL: readonly (readonly [names: RegExp, neededFor: string])[] = [
  [/mnet|ring_config|ring_num/, "m114-motionnet"],
  [/axis_(in|out)put/, "m114-gpio"],
  [/secure_id|aes_key/, "m114-license"],
  [/_after_axis|move_(xy|zu|ab|cd)|get_center|cpld|get_switch_card|axis_parameter|move_ratio/, "m114-call"],
  [/_arc|p_change|backlash|set_continuous_move/, "m114-call"],
  [/line|continuous/, "m114-interpolate and m114-path"],
  [/jog/, "m114-jog with switches or a handwheel"],
  [/compar|trigger/, "m114-compare"],
  [/ltc|latch/, "m114-latch"],
  [/^int_|_int_/, "interrupts"],
  [/ring_counter/, "ringLength"],
  [/auto_erc/, "autoErc"],
  [/input_filter/, "inputFilter"],
  [/general_counter/, "the general counter"],
  [/config_from_file/, "iniFile"],
  [/home_search|search_ez/, "the searches of m114-home"],
  [/speed_range|v_change/, "changes of speed during a move"],
];

const NEWER_BUILD = "Ask TPM for a newer build of the library";

function neededFor(name: FunctionName): string | undefined {
  return OPTIONAL.find(([names]) => names.test(name))?.[1];
}

function missingFinding(feature: string | undefined, missing: FunctionName[]): Finding {
  const names = missing.filter((name) => neededFor(name) === feature);
  const found = { subject: "exports", saw: `Missing: ${names.map(symbolOf).join(", ")}.` };
  if (feature === undefined) {
    return { ...found, status: "problem", remedy: `${NEWER_BUILD}: ordinary motion needs this.` };
  }
  const remedy = names.every(isMotionnet)
    ? "Put TPM's MNet.dll (64-bit: MNet_x64.dll) beside the library"
    : NEWER_BUILD;
  return { ...found, status: "note", remedy: `This limits only ${feature}. ${remedy} if you need it.` };
}

export function examineExports(library: Library): Finding[] {
  const missing = FUNCTION_NAMES.filter((name) => !library.has(name));
  if (missing.length === 0) {
    return [{ subject: "exports", status: "ok", saw: `All ${FUNCTION_NAMES.length} functions are there.` }];
  }
  const features = new Set(missing.map(neededFor));
  return [...features].map((feature) => missingFinding(feature, missing));
}
