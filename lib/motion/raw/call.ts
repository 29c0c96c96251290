// Calls any function of the table by name, and keeps the axes' state up to date with the call.
import { MotionError } from "../../contract/errors";
import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import { findRawFunction, type RawFunction } from "../../contract/raw-functions";
import type { CallRequest, CallResult } from "../../contract/requests/axis";
import { checkInputs, type UntypedCall } from "../../driver/library";
import type { Axis } from "../axis/axis";
import { requireNoFault } from "../axis/checks";
import { observedRoute } from "../axis/route";
import { disable } from "../control/servo";
import type { Card } from "../core/card";
import { doneAtOnce, outcomeOf } from "../core/task";
import type { MotionCard } from "../features";
import { listedAxis, movedAxes, startMotion, type CheckedCall } from "./motion";
import { requireNoNamedOutput } from "./named-outputs";
import { registerUndo } from "./undo";

const BARRED = { own: "card.functionReserved", secret: "card.functionTakesKey" } as const;

function findAllowedFunction(card: Card, name: string): RawFunction {
  const found = findRawFunction(name);
  if (!found) {
    const text = phrase("card.unknownFunction", { name: JSON.stringify(name.slice(0, 60)) });
    throw new MotionError("INVALID_INPUT", text);
  }
  if (found.barred)
    throw new MotionError("NOT_SUPPORTED", phrase(BARRED[found.barred], { symbol: found.symbol }));
  if (found.changes && !card.settings.allowRawCalls) {
    throw card.error("NOT_SUPPORTED", phrase("card.rawCallsOff", { symbol: found.symbol }));
  }
  return found;
}

/** Not made during a stop: a new speed or target could keep the axis moving. */
function changeMotion(card: Card, call: CheckedCall, sender: Sender): Outcome {
  const axes = movedAxes(card, call);
  const isStopping = axes.some(({ activity }) => activity === "stopping");
  if (isStopping || card.scheduler.stoppedSince(axes, sender)) return outcomeOf("stopped", axes);
  const rate = call.args.new_vel as number | undefined;
  for (const axis of axes) {
    requireNoFault(axis);
    if (!axis.activity)
      throw axis.error("INVALID_INPUT", phrase("card.rawNoMotion", { symbol: call.symbol }));
    if (rate !== undefined) axis.speedCaps.check(rate);
  }
  call.make();
  // A job that runs again after a hold would not know of the change.
  for (const job of axes.flatMap((axis) => card.scheduler.jobOn(axis) ?? [])) {
    job.endsAtHold ??= phrase("machine.rawMoveHeld", { symbol: call.symbol });
    if (rate === undefined) job.route = observedRoute(job.axes);
  }
  // A new target may reverse the axis.
  for (const axis of axes) axis.updateMove(rate === undefined ? { direction: 0 } : { rate });
  return doneAtOnce(axes);
}

/** Like a stop command, this also empties the queues and aborts the running command. */
function stopAxis(card: Card, axis: Axis, call: CheckedCall, raw: RawFunction, { ticket }: Sender): Outcome {
  const { tdec } = call.args;
  if (typeof tdec === "number" && axis.activity !== "stopping") axis.updateMove({ stopSeconds: tdec });
  card.stop([axis], raw.stop ?? "ramp", "stopped", ticket).catch(() => undefined);
  if (raw.name === "jog_stop") call.make();
  return doneAtOnce([axis]);
}

function switchOn(card: Card, axis: Axis, call: CheckedCall, sender: Sender): Outcome {
  if (card.scheduler.stoppedSince([axis], sender)) return outcomeOf("stopped", [axis]);
  call.make();
  if (!axis.enabled && !axis.activity) axis.counters.syncToEncoder();
  axis.setEnabled(true);
  return doneAtOnce([axis]);
}

/** The command and feedback counters are set together, or the next move would end on a following error. */
function setCounters(axis: Axis, { symbol, args }: CheckedCall): Outcome {
  if (axis.activity) {
    throw axis.error("BUSY", phrase("card.rawAxisMoving", { symbol }));
  }
  axis.setPosition(Number(args.pos ?? args.cmd));
  return doneAtOnce([axis]);
}

/**
 * Handles the calls that affect a listed axis's state. Returns undefined where the plain call is still to be made.
 */
function callOnAxis(
  card: Card,
  axis: Axis,
  call: CheckedCall,
  sender: Sender,
): CallResult | Promise<CallResult> | undefined {
  const { name, args } = call;
  switch (name) {
    case "set_servo":
      return args.on_off ? switchOn(card, axis, call, sender) : disable(card, [axis], sender);
    case "set_position":
    case "set_command":
      return setCounters(axis, call);
    case "fix_speed_range":
    case "unfix_speed_range":
      axis.setRawSpeedRange(name === "fix_speed_range");
      return undefined;
    case "set_general_counter":
      axis.counters.setGeneral(Number(args.cnt_src), Number(args.cnt_value));
      return doneAtOnce([axis]);
    // Reading the error word clears it, and the scan reads it too: both sides must see every cause.
    case "check_error":
      axis.keepStopCauses(call.make() as number);
      return { value: axis.readStopCauses() };
    case "get_int_status": {
      const value = call.make() as { error_int: number };
      axis.keepStopCauses(value.error_int);
      return { value: { ...value, error_int: axis.readStopCauses() } };
    }
    default:
      return undefined;
  }
}

export function rawCall(
  card: MotionCard,
  request: CallRequest,
  sender: Sender,
): CallResult | Promise<CallResult> {
  const raw = findAllowedFunction(card, request.function);
  const { name, symbol } = raw;
  const { args: given = [] } = request;
  checkInputs(symbol, raw.inputs, given);
  const inputs = raw.takesCard ? [card.cardNo, ...given] : given;
  const args = Object.fromEntries(raw.inputs.map((input, index) => [input.name, given[index]]));
  const call = { name, symbol, args, make: () => (card.library[name] as UntypedCall)(...inputs) };

  if (raw.moves) return startMotion(card, call, sender);
  if (name === "v_change" || name === "p_change") return changeMotion(card, call, sender);
  const axis = listedAxis(card, args.axis);
  if (axis && raw.stop) return stopAxis(card, axis, call, raw, sender);
  const result = axis && callOnAxis(card, axis, call, sender);
  if (result) return result;

  // These two clear the error word of every axis.
  if (name === "int_check" || name === "int_control") for (const listed of card.axes) listed.readStopCauses();
  requireNoNamedOutput(card, call);
  const value = call.make();
  registerUndo(card, name, inputs);
  if (name === "config_from_file") for (const listed of card.axes) listed.configure(true);
  return raw.answers.length > 0 ? { value } : doneAtOnce([]);
}
