import { MotionError } from "../contract/errors";
import type { NoticeOf, Operation, RequestOf, ResultOf } from "../contract/operations";
import { phrase } from "../contract/phrase";
import { entriesOf } from "../contract/record";
import type { Caller } from "../motion/core/job";
import type { MotionCard } from "../motion/features";
import { MOTION_OPERATIONS } from "../motion/operations";
import type { SimulatedCard } from "../simulator/simulator";
import type { CardSession } from "./card-session";
import { flightRecorder } from "./recorder";
import { forcedSignals, simulate, simulatedOutputs, simulatedTriggers, simulateInput } from "./simulate";
import type { SimulatedInputs } from "./simulated-inputs";

type Handler<Name extends Operation> = (
  card: MotionCard,
  request: RequestOf<Name>,
  caller: Caller<NoticeOf<Name>>,
  session: CardSession,
) => ResultOf<Name> | Promise<ResultOf<Name>>;

function simulatorOnly<Name extends Operation>(
  operation: (
    card: MotionCard,
    simulated: SimulatedCard,
    request: RequestOf<Name>,
    inputs: SimulatedInputs,
  ) => ResultOf<Name>,
): Handler<Name> {
  return (card, request, _caller, { context: { simulated }, simulatedInputs }) => {
    if (simulated && simulatedInputs) return operation(card, simulated, request, simulatedInputs);
    throw new MotionError("NOT_SUPPORTED", phrase("process.notSimulated", { card: card.settings.name }));
  };
}

export const OPERATIONS: { [Name in Operation]: Handler<Name> } = {
  ...MOTION_OPERATIONS,
  recorder: (card) => entriesOf(card.settings.cardNo, flightRecorder.entries()),
  forcedSignals: simulatorOnly(forcedSignals),
  simulate: simulatorOnly(simulate),
  simulateInput: simulatorOnly(simulateInput),
  simulatedOutputs: simulatorOnly(simulatedOutputs),
  simulatedTriggers: simulatorOnly(simulatedTriggers),
};
