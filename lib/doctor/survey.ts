// Each card's model and, after a reset, its axes' signals.
import { MotionError } from "../contract/errors";
import { axisPort, type AxisPort } from "../driver/axis-port";
import type { Library } from "../driver/library";
import { IO, LOGIC, MODELS, SIGNAL_STOP, SLOW_DOWN_MODE, type Model } from "../driver/values";
import { tryCall } from "./calls";
import { hex, type Finding, type Reporter } from "./findings";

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
  tryCall(() => port.set_ltc_logic(low));
}

function problemsOf(io: number): Pick<Finding, "saw" | "remedy">[] {
  const limits = io & BOTH_LIMITS;
  const problems: [present: unknown, saw: string, remedy: string][] = [
    [
      io & IO.emergency,
      "The emergency input is on.",
      "Release the emergency stop, or wire its input: no axis moves until then.",
    ],
    [
      io & IO.alarm,
      "The alarm input is on.",
      "Clear the drive's alarm. If it shows none, set the axis's alarmLogic to active-high.",
    ],
    [
      limits === BOTH_LIMITS,
      "Both limits are on.",
      "Check the switches' supply and wires. If they are intact, set the axis's limitLogic to active-high.",
    ],
    [
      limits && limits !== BOTH_LIMITS,
      `The ${limits & IO.positiveLimit ? "positive" : "negative"} limit is on.`,
      "Move the axis off the switch, or check its wire.",
    ],
  ];
  return problems.filter(([present]) => present).map(([, saw, remedy]) => ({ saw, remedy }));
}

function examineAxis(library: Library, cardNo: number, axis: number): Finding {
  const port = axisPort(library, cardNo, axis);
  useDefaultLogic(port);
  const io = port.get_io_status();
  const problems = problemsOf(io);
  const on = Object.entries(IO).flatMap(([name, mask]) => (io & mask ? [name] : []));
  const found = {
    subject: `card ${cardNo} axis ${axis}`,
    saw: [`On: ${on.join(", ") || "nothing"} (${hex(io)}).`, ...problems.map(({ saw }) => saw)].join(" "),
  };
  if (problems.length === 0) return { ...found, status: "ok" };
  return { ...found, status: "problem", remedy: problems.map(({ remedy }) => remedy).join(" ") };
}

function identify(library: Library, cardNo: number, isReset: boolean, reporter: Reporter): Model | undefined {
  const subject = `card ${cardNo}`;
  const type = library.get_card_type(cardNo);
  const [name, model] = Object.entries(MODELS).find(([, known]) => known.type === type) ?? [];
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
    ...(isReset && library.has("get_cpld_version")
      ? [`CPLD version ${library.get_cpld_version(cardNo)}`]
      : []),
  ];
  reporter.found({ subject, status: "ok", saw: `A ${name}: ${parts.join(", ")}.` });
  return model;
}

/** Reports an error as a problem. The error's text already contains the remedy. */
function attempt<Result>(subject: string, reporter: Reporter, action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    reporter.found({ subject, status: "problem", saw: MotionError.from(error).message });
    return undefined;
  }
}

/** Returns the card only if it was reset, because no axis can be used before that. */
export function surveyCard(
  library: Library,
  cardNo: number,
  mayReset: boolean,
  reporter: Reporter,
): FoundCard | undefined {
  return attempt(`card ${cardNo}`, reporter, () => {
    if (mayReset) library.initial(cardNo);
    const model = identify(library, cardNo, mayReset, reporter);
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
      attempt(`card ${cardNo} axis ${axis}`, reporter, () =>
        reporter.found(examineAxis(library, cardNo, axis)),
      );
    }
    return { cardNo, model };
  });
}
