// One examination: the survey of every card, and the checks with pulses if the user has allowed them.
import { MotionError } from "../contract/errors";
import { ignoringErrors } from "../contract/ignoring-errors";
import type { Library } from "../driver/library";
import { cardNumbers } from "../server/find-cards";
import { Bench, PollingTooSlow, type Check, type RunContext } from "./bench";
import { CHECKS } from "./checks";
import { pulses } from "./checks/moves";
import { examineExports } from "./exports";
import { problemFrom, type Finding, type Reporter, type Verdict } from "./findings";
import type { Options } from "./options";
import { stopAllAxes } from "./stop";
import { surveyCard, type FoundCard } from "./survey";

const MAX_TRIES = 3;
const CHECK_SEATING =
  "Check that the card is seated, and that Windows' Device Manager shows it with TPM's driver.";
const NAME_ONE_CARD = "Name the one without motors with --card.";

export const NOT_STOPPED: Finding = {
  subject: "stop",
  status: "problem",
  saw: "The axes could not be seen to stop, so the card may still be sending pulses.",
  remedy: "Press the emergency stop, and switch the PC off before you connect a motor.",
};

async function verdictOn(check: Check, bench: Bench): Promise<Verdict> {
  for (let tries = 1; ; tries++) {
    try {
      bench.requireNoBlockingSignal();
      return await check.run(bench);
    } catch (error) {
      if (error instanceof PollingTooSlow && tries < MAX_TRIES && (await bench.stopAndCleanUp())) continue;
      return { status: "unchecked", saw: MotionError.from(error).message };
    }
  }
}

function remedyFor({ status, remedy }: Verdict, { avoid }: Check): string | undefined {
  if (remedy) return remedy;
  if (status === "ok" || status === "note") return undefined;
  if (status !== "unchecked") return avoid;
  return `Run the doctor again when that is fixed.${avoid ? ` Until then: ${avoid}` : ""}`;
}

/** All axes are stopped after every check, however it ends. */
async function runChecks(bench: Bench, { reporter, signal }: RunContext): Promise<void> {
  if (!(await bench.stopAndCleanUp())) return reporter.found(NOT_STOPPED);
  bench.prepare();
  for (const check of CHECKS) {
    const verdict = await verdictOn(check, bench);
    const atRest = await bench.stopAndCleanUp();
    const remedy = remedyFor(verdict, check);
    if (!signal.aborted) reporter.found({ subject: check.subject, ...verdict, remedy });
    if (!atRest) return reporter.found(NOT_STOPPED);
    if (signal.aborted || (check === pulses && verdict.status !== "ok")) return;
  }
}

async function whileOpen(library: Library, reporter: Reporter, action: () => Promise<void>): Promise<void> {
  let opened = false;
  try {
    library.open();
    opened = true;
    await action();
  } catch (error) {
    reporter.found(problemFrom("cards", error));
  }
  if (opened) ignoringErrors(() => library.close());
}

/** `beforePulses` is called with the card that is about to get pulses. Never rejects. */
export async function examine(
  library: Library,
  options: Options,
  context: RunContext,
  beforePulses: (card: FoundCard) => Promise<void>,
): Promise<void> {
  const { reporter, signal } = context;
  const refuse = (saw: string, remedy: string): void =>
    reporter.found({ subject: "cards", status: "problem", saw, remedy });
  for (const finding of examineExports(library)) reporter.found(finding);
  await whileOpen(library, reporter, async () => {
    const present = cardNumbers(library);
    if (present.length === 0) return refuse("The library finds no card.", CHECK_SEATING);
    const chosen = present.filter((cardNo) => cardNo === (options.card ?? cardNo));
    if (chosen.length === 0) {
      const remedy = `Choose one of those that are there: ${present.join(", ")}.`;
      return refuse(`No card has the number ${options.card}.`, remedy);
    }
    // --motors-disconnected allows the reset of one card only.
    const mayReset = (options.allowReset || (options.pulses && chosen.length === 1)) && !signal.aborted;
    let card: FoundCard | undefined;
    for (const cardNo of chosen) {
      try {
        card = surveyCard(library, cardNo, mayReset, reporter);
      } catch (error) {
        reporter.found(problemFrom(`card ${cardNo}`, error));
      }
    }
    if (!options.pulses || signal.aborted) return;
    if (chosen.length > 1)
      return refuse(`There are ${chosen.length} cards, so none got pulses.`, NAME_ONE_CARD);
    if (!card) return;
    const { axes } = card.model;
    if (options.switchAxis >= axes)
      return refuse(`The card has no axis ${options.switchAxis}.`, `Give a --switch-axis below ${axes}.`);
    await beforePulses(card);
    await runChecks(new Bench(library, card, options, context), context);
  });
}

/** Stops a card whose examination ended because the process crashed or hung. */
export function stopAfterFailure(
  library: Library,
  card: FoundCard,
  { clock, reporter }: RunContext,
): Promise<void> {
  return whileOpen(library, reporter, async () => {
    library.initial(card.cardNo);
    const stopped: Finding = {
      subject: NOT_STOPPED.subject,
      status: "ok",
      saw: "A new process stopped every axis, by a reset of the card.",
    };
    reporter.found((await stopAllAxes(library, card, clock)) ? stopped : NOT_STOPPED);
  });
}
