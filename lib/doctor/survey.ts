// Each card's model and, after a reset, its axes' signals.
import { ignoringErrors } from "../contract/ignoring-errors";
import { axisPort, type AxisPort } from "../driver/axis-port";
import type { Library } from "../driver/library";
import { IO, LOGIC, modelOfType, SIGNAL_STOP, SLOW_DOWN_MODE, type Model } from "../driver/values";
import { hex, problemFrom, type Reporter, type Verdict } from "./findings";

export interface FoundCard {
  cardNo: number;
  model: Model;
}

const BOTH_LIMITS = IO.positiveLimit | IO.negativeLimit;

/** Sets the card node's default logic in place of the library's, so that a remedy can name a setting. */
function useDefaultLogic(port: AxisPort): void {
  const low = LOGIC["active-low"];
  port.set_ell(low, SIGNAL_STOP.immediate);
  port.set_alm(low, SIGNAL_STOP.immediate);
  port.set_inp(0, low);
  port.set_sd(0, low, 0, SLOW_DOWN_MODE.slow);
  port.set_home_config(0, low, low, 0, 0);
  ignoringErrors(() => port.set_ltc_logic(low));
}

function problemsOf(io: number): { saw: string; remedy: string }[] {
  const limits = io & BOTH_LIMITS;
  const problems = [];
  if (io & IO.emergency) {
    const remedy = "Release the emergency stop, or wire its input: no axis moves until then.";
    problems.push({ saw: "The emergency input is on.", remedy });
  }
  if (io & IO.alarm) {
    const remedy = "Clear the drive's alarm. If it shows none, set the axis's alarmLogic to active-high.";
    problems.push({ saw: "The alarm input is on.", remedy });
  }
  if (limits === BOTH_LIMITS) {
    const remedy =
      "Check the switches' supply and wires. If they are intact, set the axis's limitLogic to active-high.";
    problems.push({ saw: "Both limits are on.", remedy });
  } else if (limits) {
    const saw = `The ${limits & IO.positiveLimit ? "positive" : "negative"} limit is on.`;
    problems.push({ saw, remedy: "Move the axis off the switch, or check its wire." });
  }
  return problems;
}

function examineAxis(port: AxisPort): Verdict {
  useDefaultLogic(port);
  const io = port.get_io_status();
  const problems = problemsOf(io);
  const on = Object.entries(IO).flatMap(([name, mask]) => (io & mask ? [name] : []));
  const saw = [`On: ${on.join(", ") || "nothing"} (${hex(io)}).`, ...problems.map(({ saw }) => saw)].join(
    " ",
  );
  if (problems.length === 0) return { saw, status: "ok" };
  return { saw, status: "problem", remedy: problems.map(({ remedy }) => remedy).join(" ") };
}

function identify(library: Library, cardNo: number, reporter: Reporter): Model | undefined {
  const subject = `card ${cardNo}`;
  const type = library.get_card_type(cardNo);
  const [name, model] = modelOfType(type);
  if (!model) {
    const saw = `Its type is ${type}, which is no known M114 or M118.`;
    const remedy =
      "Check that the library suits the card, and send this report to the package's maintainers.";
    reporter.found({ subject, status: "problem", saw, remedy });
    return undefined;
  }
  const parts = [
    `${model.axes} axes`,
    `${model.rings} Motionnet ${model.rings === 1 ? "ring" : "rings"}`,
    model.gpio ? "GPIO" : "no GPIO",
    model.interrupts ? "interrupts" : "no interrupts",
    ...(library.has("get_cpld_version") ? [`CPLD version ${library.get_cpld_version(cardNo)}`] : []),
  ];
  reporter.found({ subject, status: "ok", saw: `A ${name}: ${parts.join(", ")}.` });
  return model;
}

/** Returns the card only if it was reset, because no axis can be used before that. */
export function surveyCard(
  library: Library,
  cardNo: number,
  mayReset: boolean,
  reporter: Reporter,
): FoundCard | undefined {
  if (mayReset) library.initial(cardNo);
  const model = identify(library, cardNo, reporter);
  if (!model) return undefined;
  if (!mayReset) {
    reporter.found({
      subject: `card ${cardNo} axes`,
      status: "note",
      saw: "Not read, since that needs a reset of the card.",
      remedy: "Support any axis that could fall, and run the doctor with --allow-reset.",
    });
    return undefined;
  }
  for (let axis = 0; axis < model.axes; axis++) {
    const subject = `card ${cardNo} axis ${axis}`;
    try {
      reporter.found({ subject, ...examineAxis(axisPort(library, cardNo, axis)) });
    } catch (error) {
      reporter.found(problemFrom(subject, error));
    }
  }
  return { cardNo, model };
}
