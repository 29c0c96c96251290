// The function table as m114-call offers it. Pure data: the editor bundles it.
import { FUNCTION_NAMES, FUNCTIONS, symbolOf, type FunctionName } from "../driver/functions";
import { inputsOf, outputsOf, type FunctionSpec, type Parameter } from "../driver/parameters";

export interface RawFunction {
  readonly name: FunctionName;
  readonly symbol: string;
  /** Whether its first input is the card's number, which the node fills in. */
  readonly takesCard: boolean;
  /** The inputs that a flow passes, without the card's number. */
  readonly inputs: readonly Parameter[];
  readonly answers: readonly string[];
  readonly changes: boolean;
  /** Whether it starts a motion. */
  readonly moves: boolean;
  readonly stop?: "ramp" | "immediate" | "emergency";
  /** Why a flow may not call it: only the card node may call it (`own`), or it takes the integrator's key. */
  readonly barred?: "own" | "secret";
}

export const RAW_MOTIONS = {
  positioning: /^(start_)?[ts][ra]_/,
  homing: /^(home_move|home_search|escape_home|search_ez)$/,
  endless: /^([ts]v_move|jog_switch_\w+|jog_pulser_step)$/,
};

const CARD_NODE_ONLY: readonly FunctionName[] = ["open", "close", "initial", "int_wait", "mnet_close"];
const STOPS: Partial<Record<FunctionName, RawFunction["stop"]>> = {
  sd_stop: "ramp",
  jog_stop: "immediate",
  imd_stop: "immediate",
  emg_stop: "emergency",
};

function describe(name: FunctionName): RawFunction {
  const spec: FunctionSpec = FUNCTIONS[name];
  const inputs = inputsOf(spec);
  const takesCard = inputs[0]?.name === "card";
  return {
    name,
    symbol: symbolOf(name),
    takesCard,
    inputs: inputs.slice(Number(takesCard)),
    answers: spec.returns === "value" ? ["value"] : outputsOf(spec).map((output) => output.name),
    changes: spec.changes,
    moves: Object.values(RAW_MOTIONS).some((kind) => kind.test(name)),
    stop: STOPS[name],
    barred: CARD_NODE_ONLY.includes(name)
      ? "own"
      : inputs.some(({ secret }) => secret)
        ? "secret"
        : undefined,
  };
}

export const RAW_FUNCTIONS: readonly RawFunction[] = FUNCTION_NAMES.map(describe);

/** Finds a function by its exported name, with or without the `_m114_` prefix. */
export function findRawFunction(text: string): RawFunction | undefined {
  const wanted = text.trim().toLowerCase();
  return RAW_FUNCTIONS.find(({ name, symbol }) => wanted === symbol || wanted === name);
}
