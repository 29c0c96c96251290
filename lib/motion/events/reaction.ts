// What the driver process does about an event by itself, in the scan that saw it.
import { MotionError, refuse, required } from "../../contract/errors";
import { MACHINE_EVENTS, type CardEvent, type EventName } from "../../contract/events";
import { phrase } from "../../contract/phrase";
import type { ReactionRequest } from "../../contract/requests/events";
import { faultAtRest } from "../axis/faults";
import { stop } from "../control/stop";
import type { MotionCard } from "../features";
import { requireGpio } from "../io/gpio";
import { findOutput } from "../io/find-output";

export type Reaction = (event: CardEvent) => void;

const FAULT_CAUSES: readonly EventName[] = ["end-limit", "soft-limit", "alarm", "emergency"];
const ENDS_A_MOTION: readonly EventName[] = [...FAULT_CAUSES, "stopped"];

/** These may switch an output on while the machine is stopped, as for a warning lamp. */
const TELLS_OF_TROUBLE: readonly EventName[] = [...FAULT_CAUSES, "fault", ...MACHINE_EVENTS];

/** Raises the fault first. A stopped job no longer checks why its axis came to rest, and would report an abort. */
function keepFault(card: MotionCard, { event, axis: name }: CardEvent): void {
  if (name === null || !ENDS_A_MOTION.includes(event)) return;
  const axis = card.axis(name);
  const fault = card.scheduler.jobOn(axis)?.activity && faultAtRest(axis);
  if (fault) card.scheduler.raiseFault(fault);
}

function stopReaction(
  card: MotionCard,
  { reactionAxis = ["all"], reactionMode = "ramp" }: ReactionRequest,
): Reaction {
  // A wrong name is refused now, not when the event comes.
  // Another card of the machine may still be opening, so its names cannot be checked yet.
  if (card.machine.offlineCard === undefined) card.selectInMachine(reactionAxis);
  return (event) => {
    keepFault(card, event);
    // A stop that fails takes the card offline, which is reported there.
    stop(card, { axis: reactionAxis, mode: reactionMode }, {}).catch(() => undefined);
  };
}

/** A flow without m114-machine may consist of reactions alone, with nothing that could reset it after the watchdog. */
function awaitsReset({ machine }: MotionCard): boolean {
  return machine.state === "stopped" || (machine.state === "aborted" && machine.controllers > 0);
}

/** It acts for the running cycle. Whatever the output's rules refuse is left out, and logged. */
function namedOutputReaction(card: MotionCard, name: string, value: boolean, owner: string): Reaction {
  const problem = card.machine.interlocks.names.outputProblem(name);
  if (problem) refuse(problem);
  let lastRefusal: string | undefined;
  return () => {
    const { state, cycle } = card.machine;
    const isFlag = card.machine.interlocks.names.kindOf(name) === "flag";
    if (value && !isFlag && (state === "held" || card.unattended)) return;
    try {
      findOutput(card, name).set(value, { owner, ticket: Infinity, cycle: cycle?.id });
      lastRefusal = undefined;
    } catch (error) {
      const { message, text } = MotionError.from(error);
      if (message !== lastRefusal) card.onWarning(phrase("io.reactionRefused", { name, problem: text }));
      lastRefusal = message;
    }
  };
}

function outputReaction(card: MotionCard, request: ReactionRequest, owner: string): Reaction {
  const channel = required(request.reactionChannel, "reactionChannel");
  const value = required(request.reactionValue, "reactionValue");
  if (typeof channel === "string") return namedOutputReaction(card, channel, value, owner);
  const named = card.named.outputAt({ channel });
  if (named) return namedOutputReaction(card, named.name, value, owner);
  requireGpio(card);
  return ({ event }) => {
    if (value && awaitsReset(card) && !TELLS_OF_TROUBLE.includes(event)) return;
    // The ramp down after an exit or a watchdog trip causes events too, and they must not undo the safe values.
    if (!card.unattended || event === "watchdog") card.gpio.write(channel, value);
  };
}

export function reactionOf(card: MotionCard, request: ReactionRequest, owner: string): Reaction | undefined {
  if (request.reaction === "stop") return stopReaction(card, request);
  return request.reaction === "output" ? outputReaction(card, request, owner) : undefined;
}
