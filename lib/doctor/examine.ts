// One visit: the survey of every card, and the checks with pulses where the user has allowed them.
import { MotionError } from "../contract/errors";
import type { Library } from "../driver/library";
import { cardNumbers } from "../server/find-cards";
import { Bench, Missed, type Check, type Surroundings } from "./bench";
import { CHECKS } from "./checks";
import { pulses } from "./checks/moves";
import { examineExports } from "./exports";
import type { Audience, Finding, Verdict } from "./findings";
import { halt, succeeds } from "./halt";
import type { Options } from "./options";
import { surveyCard, type FoundCard } from "./survey";

const TRIES = 3;

export type Visit = Pick<Options, "card" | "allowReset" | "pulses" | "switchAxis" | "waitMs" | "pulseOutput">;

export const NOT_STOPPED: Finding = {
  subject: "stop",
  status: "problem",
  saw: "The axes could not be seen to stop, so the card may still be sending pulses.",
  remedy: "Press the emergency stop, and switch the PC off before you connect a motor.",
};

async function verdictOn(check: Check, bench: Bench): Promise<Verdict> {
  for (let tries = 1; ; tries++) {
    try {
      bench.requireFree();
      return await check.run(bench);
    } catch (error) {
      if (error instanceof Missed && tries < TRIES && (await bench.tidy())) continue;
      return { status: "unchecked", saw: MotionError.from(error).message };
    }
  }
}

function remedyFor({ status }: Verdict, { avoid }: Check): string | undefined {
  if (status === "ok" || status === "note") return undefined;
  if (status !== "unchecked") return avoid;
  return `Run the doctor again when that is mended.${avoid ? ` Until then: ${avoid}` : ""}`;
}

/** Every way out leads through a stop of all axes. */
async function runChecks(bench: Bench, { audience, signal }: Surroundings): Promise<void> {
  if (!(await bench.tidy())) return audience.found(NOT_STOPPED);
  bench.prepare();
  for (const check of CHECKS) {
    const verdict = await verdictOn(check, bench);
    const atRest = await bench.tidy();
    if (!signal.aborted)
      audience.found({
        subject: check.subject,
        ...verdict,
        remedy: verdict.remedy ?? remedyFor(verdict, check),
      });
    if (!atRest) return audience.found(NOT_STOPPED);
    if (signal.aborted || (check === pulses && verdict.status !== "ok")) return;
  }
}

function chooseCards(library: Library, wanted: number | undefined, audience: Audience): number[] {
  const numbers = cardNumbers(library);
  const chosen = numbers.filter((cardNo) => cardNo === (wanted ?? cardNo));
  if (chosen.length > 0) return chosen;
  const [saw, remedy] =
    numbers.length === 0
      ? [
          "The library finds no card.",
          "Check that the card is seated, and that Windows' Device Manager shows it with TPM's driver.",
        ]
      : [`No card has the number ${wanted}.`, `Choose one of those that are there: ${numbers.join(", ")}.`];
  audience.found({ subject: "cards", status: "problem", saw, remedy });
  return [];
}

async function whileOpen(library: Library, audience: Audience, action: () => Promise<void>): Promise<void> {
  let opened = false;
  try {
    library.open();
    opened = true;
    await action();
  } catch (error) {
    audience.found({ subject: "cards", status: "problem", saw: MotionError.from(error).message });
  }
  if (opened) succeeds(() => library.close());
}

/** `beforePulses` learns which card is about to get them. Never rejects. */
export async function examine(
  library: Library,
  visit: Visit,
  around: Surroundings,
  beforePulses: (card: FoundCard) => Promise<void> = () => Promise.resolve(),
): Promise<void> {
  const { audience } = around;
  for (const finding of examineExports(library)) audience.found(finding);
  await whileOpen(library, audience, async () => {
    const numbers = chooseCards(library, visit.card, audience);
    // --motors-disconnected speaks for one card only.
    const mayReset = (visit.allowReset || (visit.pulses && numbers.length === 1)) && !around.signal.aborted;
    const [card] = numbers.map((cardNo) => surveyCard(library, cardNo, mayReset, audience));
    const refuse = (saw: string, remedy: string): void =>
      audience.found({ subject: "cards", status: "problem", saw, remedy });
    if (!visit.pulses || around.signal.aborted) return;
    if (numbers.length > 1) {
      return refuse(
        `There are ${numbers.length} cards, so none got pulses.`,
        "Name the one without motors with --card.",
      );
    }
    if (!card) return;
    if (visit.switchAxis >= card.model.axes) {
      return refuse(
        `The card has no axis ${visit.switchAxis}.`,
        `Give a --switch-axis below ${card.model.axes}.`,
      );
    }
    await beforePulses(card);
    await runChecks(new Bench(library, card, visit, around), around);
  });
}

/** For a card whose examination ended with its process. */
export function rescue(library: Library, card: FoundCard, { clock, audience }: Surroundings): Promise<void> {
  return whileOpen(library, audience, async () => {
    library.initial(card.cardNo);
    const stopped: Finding = {
      subject: NOT_STOPPED.subject,
      status: "ok",
      saw: "A new process stopped every axis, by a reset of the card.",
    };
    audience.found((await halt(library, card, clock)) ? stopped : NOT_STOPPED);
  });
}
