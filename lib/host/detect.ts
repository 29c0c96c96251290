// Finds the cards behind a library, whether a deployed card uses it or not.
import type { DetectedCard } from "../driver/find-cards";
import { MotionError } from "../motion/errors";
import type { CardLink } from "./card-link";
import { DriverProcess } from "./driver-process";
import { libraryKey, planLaunch } from "./launch-plan";
import { NO_CARD } from "./protocol";
import { takeTicket } from "./tickets";

export type { DetectedCard };

type Settings = Parameters<typeof planLaunch>[0];

const OWNER = "card detection";

/** Resolves once the process has ended, and so has let the library go. */
function inOwnProcess(settings: Settings): Promise<DetectedCard[]> {
  return new Promise((resolve, reject) => {
    const sentence =
      "The library crashed or hung while it looked for cards. Check the file and TPM's driver.";
    let settle = (cause: MotionError): void =>
      reject(process.started ? new MotionError("LIBRARY_ERROR", sentence) : cause);
    const process = new DriverProcess(planLaunch(settings), {
      report: () => undefined,
      ended: (cause) => settle(cause),
    });
    const endWith = (ending: () => void): void => {
      settle = ending;
      process.send({ kind: "exit" });
    };
    process.ask(
      { cardNo: NO_CARD, operation: "detectCards", request: {}, owner: OWNER, ticket: takeTicket() },
      {
        resolve: (cards) => endWith(() => resolve(cards as DetectedCard[])),
        reject: (error) => endWith(() => reject(error)),
      },
    );
  });
}

/** A library has one owner, so where a card is open on it, that card's process is asked. */
export async function detectCards(settings: Settings, links: readonly CardLink[]): Promise<DetectedCard[]> {
  const key = libraryKey(settings);
  for (const link of links.filter((each) => libraryKey(each.settings) === key)) {
    try {
      return await link.ask("detectCards", {}, { owner: OWNER, ticket: takeTicket() });
    } catch (error) {
      if (link.state.is !== "offline") throw error;
    }
  }
  return inOwnProcess(settings);
}
