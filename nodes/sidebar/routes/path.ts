// Checks the program in a path node's open form, as the node's own `check` would.
import type { NodeAPI } from "node-red";
import { takeTicket } from "../../../lib/client/tickets";
import { MotionError } from "../../../lib/contract/errors";
import { readSettings } from "../../../lib/contract/fields";
import { phrase } from "../../../lib/contract/phrase";
import type { PathReport } from "../../../lib/contract/requests/path";
import { gcodeSource } from "../../path/gcode";
import { segmentSource } from "../../path/segments";
import { ProgramError, runInSlices, sendProgram, withWarnings, type ProgramSender } from "../../path/source";
import { spec } from "../../path/spec";
import { MachineOffsets } from "../../shared/offsets";
import { asBody, requestedCard, type Body, type DeployedCards } from "./body";

/** `signal` is aborted when the form no longer waits for the answer. */
export async function checkPath(
  RED: NodeAPI,
  body: Body,
  cards: DeployedCards,
  signal: AbortSignal,
): Promise<PathReport> {
  const { link } = requestedCard(body, cards);
  const values = readSettings(spec.fields, { ...asBody(body.values), action: "check" });
  const { program, format = "segments", ...settings } = values;
  const source =
    format === "gcode" ? gcodeSource(program, values, new MachineOffsets(RED, link)) : segmentSource(program);
  const ticket = takeTicket();
  const sender = { owner: `path form ${ticket}`, ticket };
  const task: ProgramSender = {
    get ended() {
      return signal.aborted;
    },
    ask: (operation, request, options) => link.ask(operation, request, sender, options),
  };
  signal.addEventListener("abort", () => link.cancel(sender.owner));

  const coords = new Set<number>();
  try {
    if (!settings.axis) await runInSlices(source.findAxes(coords, true), task);
  } catch (error) {
    // The check meets this error again later, and returns the outline up to it.
    if (!(error instanceof ProgramError)) throw error;
  }
  const report =
    !signal.aborted &&
    (await task.ask(
      "checkPath",
      { ...settings, format, coords: [...coords] },
      { onNotice: (notice) => void sendProgram(source, notice, task) },
    ));
  if (report && "outline" in report) return withWarnings(report, source);
  throw new MotionError("CARD_OFFLINE", phrase("nodes.cardClosedInCheck"));
}
