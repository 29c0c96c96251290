// What can be learnt of the cards by reading alone.
import { messageOf } from "../driver/errors";
import type { Library } from "../driver/library";
import { IO, MODELS, MOTION } from "../driver/values";
import type { Model } from "../driver/values";
import { hex } from "./findings";
import type { Audience, Finding } from "./findings";

export interface FoundCard {
  cardNo: number;
  model: Model;
}

const BOTH_LIMITS = IO.positiveLimit | IO.negativeLimit;

/** The signals are read with the logic that the card has now, which a flow's settings will replace. */
function troublesOf(io: number, motion: number): Pick<Finding, "saw" | "remedy">[] {
  const limits = io & BOTH_LIMITS;
  const troubles: [present: unknown, saw: string, remedy: string][] = [
    [
      motion !== MOTION.stopped,
      `It is not at rest (motion_done gives ${motion}).`,
      "Press the emergency stop, and close the program that started it.",
    ],
    [
      io & IO.emergency,
      "The emergency input is on.",
      "Release the emergency stop, or wire its input: no axis moves until then.",
    ],
    [
      io & IO.alarm,
      "The alarm input is on.",
      "Clear the drive's alarm. If it shows none, the axis needs the other alarmLogic.",
    ],
    [
      limits === BOTH_LIMITS,
      "Both limits are on.",
      "Check the switches' supply and wires. If they are sound, the axis needs the other limitLogic.",
    ],
    [
      limits && limits !== BOTH_LIMITS,
      `The ${limits & IO.positiveLimit ? "positive" : "negative"} limit is on.`,
      "Move the axis off the switch, or check its wire.",
    ],
  ];
  return troubles.filter(([present]) => present).map(([, saw, remedy]) => ({ saw, remedy }));
}

function examineAxis(library: Library, cardNo: number, axis: number): Finding {
  const io = library.get_io_status(cardNo, axis);
  const troubles = troublesOf(io, library.motion_done(cardNo, axis));
  const on = Object.entries(IO).flatMap(([name, mask]) => (io & mask ? [name] : []));
  const counters = `command ${library.get_command(cardNo, axis)}, feedback ${library.get_position(cardNo, axis)}`;
  const found = {
    subject: `card ${cardNo} axis ${axis}`,
    saw: [
      `On: ${on.join(", ") || "nothing"} (${hex(io)}); ${counters}.`,
      ...troubles.map(({ saw }) => saw),
    ].join(" "),
  };
  if (troubles.length === 0) return { ...found, status: "ok" };
  return { ...found, status: "problem", remedy: troubles.map(({ remedy }) => remedy).join(" ") };
}

function identify(library: Library, cardNo: number, audience: Audience): Model | undefined {
  const subject = `card ${cardNo}`;
  library.initial(cardNo);
  const type = library.get_card_type(cardNo);
  const [name, model] = Object.entries(MODELS).find(([, known]) => known.type === type) ?? [];
  if (!model) {
    const saw = `Its type is ${type}, which is no known M114 or M118.`;
    const remedy =
      "Check that the library suits the card, and send this report to the package's maintainers.";
    audience.found({ subject, status: "problem", saw, remedy });
    return undefined;
  }
  const parts = [
    `${model.axes} axes`,
    `${model.rings} Motionnet ${model.rings === 1 ? "ring" : "rings"}`,
    model.gpio ? "GPIO" : "no GPIO",
    model.interrupts ? "interrupts" : "no interrupts",
    ...(library.has("get_cpld_version") ? [`CPLD version ${library.get_cpld_version(cardNo)}`] : []),
  ];
  audience.found({ subject, status: "ok", saw: `A ${name}: ${parts.join(", ")}.` });
  return model;
}

/** An error's text holds its own remedy. */
function attempt<Result>(subject: string, audience: Audience, action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    audience.found({ subject, status: "problem", saw: messageOf(error) });
    return undefined;
  }
}

export function surveyCard(library: Library, cardNo: number, audience: Audience): FoundCard | undefined {
  const model = attempt(`card ${cardNo}`, audience, () => identify(library, cardNo, audience));
  for (let axis = 0; axis < (model?.axes ?? 0); axis++) {
    attempt(`card ${cardNo} axis ${axis}`, audience, () =>
      audience.found(examineAxis(library, cardNo, axis)),
    );
  }
  return model && { cardNo, model };
}
