// Checks the program in a path node's open form, as the node's own `check` would.
import { takeTicket } from "../../../lib/client/tickets";
import { MotionError } from "../../../lib/contract/errors";
import { readSettings } from "../../../lib/contract/fields";
import type { PathReport } from "../../../lib/contract/requests/path";
import { gcodeSource } from "../../path/gcode";
import { segmentSource } from "../../path/segments";
import { inSlices, send, Unreadable, type Courier } from "../../path/source";
import { spec } from "../../path/spec";
import { asBody, cardIn, type Body, type DeployedCards } from "./body";

/** `left` is aborted when the form no longer waits for the answer. */
export async function checkPath(body: Body, cards: DeployedCards, left: AbortSignal): Promise<PathReport> {
  const { link } = cardIn(body, cards);
  const values = readSettings(spec.fields, { ...asBody(body.values), action: "check" });
  const { program, format = "segments", ...settings } = values;
  const source = format === "gcode" ? gcodeSource(program, values) : segmentSource(program);
  const ticket = takeTicket();
  const sender = { owner: `path form ${ticket}`, ticket };
  const courier: Courier = {
    get over() {
      return left.aborted;
    },
    user: { closed: false },
    ask: (operation, request, options) => link.ask(operation, request, sender, options),
  };
  left.addEventListener("abort", () => link.cancel(sender.owner));

  const places = new Set<number>();
  try {
    if (!settings.axis) await inSlices(source.scan(places), courier);
  } catch (error) {
    // The check comes to the same fault again, and draws the path up to it.
    if (!(error instanceof Unreadable)) throw error;
  }
  const report =
    !left.aborted &&
    (await courier.ask(
      "checkPath",
      { ...settings, format, places: [...places] },
      { onNotice: (notice) => void send(source, notice, courier) },
    ));
  if (report && "outline" in report) return report;
  throw new MotionError("CARD_OFFLINE", "The card closed during the check. Try again when it is online.");
}
