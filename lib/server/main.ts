// The driver process. Its one argument is the library's path; without it, the cards are simulated.
import { MotionError } from "../contract/errors";
import { phrase } from "../contract/phrase";
import type { ToDriver } from "../contract/protocol";
import { CardSessions } from "./card-sessions";
import type { CardSource } from "./card-source";
import { onShutdown, send, sendRecord } from "./channel";
import { findCards } from "./find-cards";
import { startHangMonitor } from "./hang-monitor";
import { flightRecorder } from "./recorder";
import { acknowledgeNotices, cancelRequests, fail, run } from "./requests";

const library = process.argv[2];
// A simulated machine ends with its process, so it needs no hang monitor.
const updateMonitor = library === undefined ? undefined : startHangMonitor(library);
const source = openCardSource();
// The failure is reported for each card that is opened.
source.catch(() => undefined);
const sessions = new CardSessions(source, updateMonitor);
let shuttingDown = false;

/** Loads only the source that is needed, so the simulator also runs where koffi cannot be loaded. */
async function openCardSource(): Promise<CardSource> {
  if (library === undefined) return (await import("./simulator-source")).openSimulatorSource();
  return (await import("./library-source")).openLibrarySource(library);
}

/** The only request that needs no open card. */
function detectCards(id: number): void {
  source
    .then((opened) => send({ kind: "result", id, result: findCards(opened.library) }))
    .catch((error: unknown) => fail(id, error));
}

function shutDown(exitCode: number): void {
  if (shuttingDown) return;
  shuttingDown = true;
  // The last outcomes are sent before the process ends.
  const exitSoon = (): unknown => setImmediate(() => process.exit(exitCode));
  sessions.closeAll().then(exitSoon, exitSoon);
}

function receive(message: ToDriver): void {
  for (const session of sessions.all()) session.feedWatchdog();
  const session = "cardNo" in message ? sessions.find(message.cardNo) : undefined;
  switch (message.kind) {
    case "request":
      if (message.operation === "detectCards") return detectCards(message.id);
      sessions.catchUp();
      if (session) return run(message, session);
      return fail(message.id, new MotionError("CARD_OFFLINE", phrase("process.cardNotOpen")));
    case "acknowledge":
      return acknowledgeNotices(message.id, message.notices);
    case "ping":
      for (const { card } of sessions.all()) card.scheduler.noteTicket(message.ticket);
      sendRecord();
      return send({ kind: "pong" });
    case "cancel":
      if (!session) return;
      flightRecorder.event(message.cardNo, "node-closed", message.owner);
      sessions.catchUp();
      for (const card of new Set([session.card, ...session.card.machine.cards])) card.cancel(message.owner);
      return cancelRequests(session, message.owner);
    case "open":
      return shuttingDown ? undefined : sessions.open(message);
    case "makeSafe":
      return shuttingDown ? undefined : sessions.makeSafe(message.settings);
    case "rename":
      if (session) session.card.settings.name = message.name;
      return;
    case "stopClosing":
      return sessions.stopClosing(message.mode);
    case "deploy":
      return sessions.abortCycles();
    case "close":
      return sessions.close(message.cardNo);
    case "exit":
      return shutDown(0);
  }
}

process.on("message", receive);
onShutdown(() => shutDown(0));
process.on("uncaughtException", (error) => {
  // After a second error, the orderly shutdown cannot be trusted. A new process stops the axes.
  if (shuttingDown) process.exit(1);
  flightRecorder.event(undefined, "crash", error.stack);
  sendRecord();
  send({ kind: "crash", text: MotionError.from(error).text });
  shutDown(1);
});
if (!process.connected) shutDown(0);
