import type { NoticeOf, Operation, RequestOf, ResultOf } from "../contract/operations";
import type { Caller } from "../motion/core/job";
import { MotionCard } from "../motion/features";
import { MOTION_OPERATIONS } from "../motion/operations";
import type { CardContext } from "./card-source";
import { recorder } from "./recorder";
import { forcedSignals, simulate, simulatedOutputs, simulatedTriggers } from "./simulate";

export type Handler<Name extends Operation> = (
  card: MotionCard,
  request: RequestOf<Name>,
  caller: Caller<NoticeOf<Name>>,
  context: CardContext,
) => ResultOf<Name> | Promise<ResultOf<Name>>;

export const OPERATIONS: { [Name in Operation]: Handler<Name> } = {
  ...MOTION_OPERATIONS,
  recorder,
  forcedSignals,
  simulate,
  simulatedOutputs,
  simulatedTriggers,
};
