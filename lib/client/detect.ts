// Finds the cards behind a library, whether a deployed card uses it or not.
import { MotionError } from "../contract/errors";
import { NO_CARD, type DetectedCard, type Request } from "../contract/protocol";
import type { CardPool } from "./card-pool";
import { DriverProcess } from "./driver-process";
import { libraryKey, planLaunch } from "./launch-plan";
import { takeTicket } from "./tickets";

export type { DetectedCard };

type Settings = Parameters<typeof planLaunch>[0];

function question(): Omit<Request, "kind" | "id"> {
  return {
    cardNo: NO_CARD,
    operation: "detectCards",
    request: {},
    owner: "card detection",
    ticket: takeTicket(),
  };
}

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
    process.ask(question(), {
      resolve: (cards) => endWith(() => resolve(cards as DetectedCard[])),
      reject: (error) => endWith(() => reject(error)),
    });
  });
}

/** A library that opens resets every PCI card, also one that is driven through another copy of the library. */
function requireNoPciCardOnline({ links }: CardPool): void {
  const online = links.find(
    ({ settings, state }) =>
      settings.backend === "library" && state.is === "online" && state.model.startsWith("PCI-"),
  );
  if (!online) return;
  const { name } = online.settings;
  throw new MotionError(
    "BUSY",
    `A search with this library would reset card "${name}", which is open on another library file. Search with that card's library, or remove the card first.`,
  );
}

/** A library has one owner, so the process that has it open is asked. That resets nothing. */
export async function detectCards(settings: Settings, pool: CardPool): Promise<DetectedCard[]> {
  const owner = pool.processOn(libraryKey(settings));
  if (owner) return new Promise((resolve, reject) => owner.ask(question(), { resolve, reject }));
  requireNoPciCardOnline(pool);
  return inOwnProcess(settings);
}
