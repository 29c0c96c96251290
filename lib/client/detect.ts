// Finds the cards behind a library, whether a deployed card uses it or not.
import { EventEmitter, once } from "node:events";
import { MotionError } from "../contract/errors";
import { phrase } from "../contract/phrase";
import { NO_CARD, type DetectedCard } from "../contract/protocol";
import type { CardPool } from "./card-pool";
import { DriverProcess } from "./driver-process";
import { libraryKey, planLaunch } from "./launch-plan";
import { takeTicket } from "./tickets";

export type { DetectedCard };

type Settings = Parameters<typeof planLaunch>[0];

function askForCards(process: DriverProcess): Promise<DetectedCard[]> {
  const sender = { owner: "card detection", ticket: takeTicket() };
  return new Promise((resolve, reject) =>
    process.ask({ cardNo: NO_CARD, operation: "detectCards", request: {}, ...sender }, { resolve, reject }),
  );
}

/** Settles only after the process has ended and released the library. */
async function detectInNewProcess(settings: Settings): Promise<DetectedCard[]> {
  const events = new EventEmitter();
  const ended = once(events, "ended");
  const process = new DriverProcess(planLaunch(settings), { ended: () => events.emit("ended") });
  try {
    return await askForCards(process);
  } catch (error) {
    // A cause means that the process ended without an answer.
    throw process.causeOfEnd ? new MotionError("LIBRARY_ERROR", phrase("process.detectionFailed")) : error;
  } finally {
    process.send({ kind: "exit" });
    await ended;
  }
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
  if (owner) return askForCards(owner);
  requireNoPciCardOnline(pool);
  return detectInNewProcess(settings);
}
