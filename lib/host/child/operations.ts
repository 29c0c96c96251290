import { MOTION_OPERATIONS } from "../../motion/operations";
import { recorder } from "./recorder";
import { forcedSignals, simulate, simulatedOutputs, simulatedTriggers } from "./simulate";

/** Those that are added here also get the card's station, as a fourth argument. */
export const OPERATIONS = {
  ...MOTION_OPERATIONS,
  recorder,
  forcedSignals,
  simulate,
  simulatedOutputs,
  simulatedTriggers,
};
