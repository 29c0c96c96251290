// Finds the cards behind a library, whether a deployed card uses it or not.
import { MotionError } from "../contract/errors";
import { phrase } from "../contract/phrase";
import { NO_CARD, type DetectedCard, type Request } from "../contract/protocol";
import type { CardPool } from "./card-pool";
import { DriverProcess } from "./driver-process";
import { libraryKey, planLaunch } from "./launch-plan";
import { takeTicket } from "./tickets";

export type { DetectedCard };

type Settings = Parameters<typeof planLaunch>[0];

function detectionRequest(): Omit<Request, "kind" | "id"> {
  return {
    cardNo: NO_CARD,
    operation: "detectCards",
    request: {},
    owner: "card detection",
    ticket: takeTicket(),
  };
}

/** Settles only after the process has ended and released the library. */
function detectInNewProcess(settings: Settings): Promise<DetectedCard[]> {
  return new Promise((resolve, reject) => {
    let settle = (cause: MotionError): void =>
      reject(process.started ? new MotionError("LIBRARY_ERROR", phrase("process.detectionFailed")) : cause);
    const process = new DriverProcess(planLaunch(settings), {
      ended: (cause) => settle(cause),
    });
    const exitThen = (afterExit: () => void): void => {
      settle = afterExit;
      process.send({ kind: "exit" });
    };
    process.ask(detectionRequest(), {
      resolve: (cards) => exitThen(() => resolve(cards as DetectedCard[])),
      reject: (error) => exitThen(() => reject(error)),
    });
  });
}

/** Opening a library resets every PCI card, even one that another copy of the library is driving. */
function requireNoPciCardOnline({ links }: CardPool): void {
  const online = links.find(
    ({ settings, state }) =>
      settings.backend === "library" && state.is === "online" && state.model.startsWith("PCI-"),
  );
  if (!online) return;
  throw new MotionError("BUSY", phrase("process.detectionWouldReset", { card: online.settings.name }));
}

/** Asks the process that has the library open, if there is one. That resets no card. */
export async function detectCards(settings: Settings, pool: CardPool): Promise<DetectedCard[]> {
  const owner = pool.processOn(libraryKey(settings));
  if (owner) return new Promise((resolve, reject) => owner.ask(detectionRequest(), { resolve, reject }));
  requireNoPciCardOnline(pool);
  return detectInNewProcess(settings);
}
