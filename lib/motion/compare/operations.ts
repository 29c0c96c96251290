import type { Outcome, Sender } from "../../contract/outcome";
import { phrase } from "../../contract/phrase";
import type {
  ArmRequest,
  CompareNotice,
  CompareReport,
  CompareStatus,
  PositionsPart,
  PulseShape,
  SelectionRequest,
} from "../../contract/requests/compare";
import type { Caller } from "../core/job";
import { doneAtOnce } from "../core/task";
import type { MotionCard } from "../features";
import { AutoCompare, forcePulse, requireChannel } from "./auto-compare";
import type { Comparators, CompareSelection } from "./comparators";
import { PositionList } from "./position-list";
import type { CompareRun } from "./run";
import { TriggerList } from "./trigger-list";
import { PositionWatch } from "./watch";

/** `list` holds a trigger list that was sent in parts. */
type LoadedRequest = ArmRequest & { list?: PositionList };

function runFor(card: MotionCard, request: LoadedRequest): CompareRun {
  const axis = card.axis(request.axis);
  if (axis.activity === "homing") {
    throw axis.error("BUSY", phrase("compare.axisIsHoming"));
  }
  if (request.action === "watch") return new PositionWatch(card, axis, request);
  if (request.action === "trigger")
    return new TriggerList(card, axis, request, request.list ?? request.positions);
  return new AutoCompare(card, axis, request, card.comparators.runs);
}

function selectionOf(card: MotionCard, { axis, channel }: SelectionRequest): CompareSelection {
  return { axis: axis === undefined ? undefined : card.axis(axis), channel };
}

/** Scans first, so that the comparators are up to date. */
function scannedComparators(card: MotionCard): Comparators {
  card.scan();
  return card.comparators;
}

/** Notifies when the comparator is armed, and resolves when its run has ended. */
function armCompare(
  card: MotionCard,
  request: LoadedRequest,
  caller: Caller<CompareNotice>,
): Promise<CompareReport> {
  const ended = scannedComparators(card).start(runFor(card, request), caller);
  card.wake();
  return ended;
}

/** The parts of a list come right before the request that arms it. */
function loadPositions(card: MotionCard, { axis, total, from, positions }: PositionsPart): Outcome {
  if (from === 0) card.incomingPositions = new PositionList(card.axis(axis), total);
  card.incomingPositions?.add(positions);
  // The parts follow each other closely, and would leave the scan's timer no turn.
  card.scan();
  return doneAtOnce([]);
}

/** Call it when the request arrives: in a hold it may wait, while other lists come. */
export function withLoadedPositions(card: MotionCard, request: ArmRequest): LoadedRequest {
  const { incomingPositions } = card;
  card.incomingPositions = undefined;
  if (request.action !== "trigger" || request.total === undefined) return request;
  return { ...request, list: incomingPositions ?? new PositionList(card.axis(request.axis), request.total) };
}

function compareStatus(card: MotionCard, request: SelectionRequest): CompareStatus {
  const runs = scannedComparators(card).reports(selectionOf(card, request));
  return { ...(runs[0] ?? { state: "idle", count: 0 }), runs };
}

function cancelCompare(card: MotionCard, request: SelectionRequest, sender: Sender): Outcome {
  const selection = selectionOf(card, request);
  scannedComparators(card).cancelSelected(selection, sender);
  return doneAtOnce(selection.axis ? [selection.axis] : []);
}

/** On an armed channel, this is done once the channel's run is loaded again. */
async function forceTrigger(card: MotionCard, request: PulseShape & { channel: number }): Promise<Outcome> {
  const { channel } = request;
  requireChannel(card, channel);
  const armed = scannedComparators(card).runs.find((run) => run.report.channel === channel);
  const milliseconds = forcePulse(card, channel, request);
  if (armed instanceof AutoCompare) {
    armed.resumeAfter(milliseconds);
    await new Promise<void>((resolve) => card.clock.after(Math.ceil(milliseconds), resolve));
    card.scan();
  }
  return doneAtOnce([]);
}

export const COMPARE_OPERATIONS = { armCompare, loadPositions, compareStatus, cancelCompare, forceTrigger };
